// Async calls in turn and at once, a chain of `then`, and for await.
const load = async (id) => id & 15;
const loadTwo = async (id) => (await load(id)) + (await load(id + 1));
async function* pages(end) { for (let i = 0; i < end; i++) yield i; }
const ids = sequence(1000, 1000);

measure({ rounds: 25, expected: 1059583 }, async () => {
  let sum = 0;
  for (let i = 0; i < 3000; i++) sum += await loadTwo(i);
  for (const value of await Promise.all(ids.map(loadTwo))) sum += value;
  for await (const page of pages(1000)) sum += page;
  return ids.reduce((chain, id) => chain.then((total) => total + id), Promise.resolve(sum));
});
