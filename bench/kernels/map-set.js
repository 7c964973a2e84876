// Map and Set with number, string and object keys: adding, finding, deleting and iterating.
const numbers = sequence(10000, 4000);
const words = numbers.map((n) => `word${n}`);
const things = numbers.slice(0, 2000).map((n) => ({ n }));

measure({ rounds: 40, expected: 1089602 }, () => {
  const counts = new Map();
  for (const word of words) counts.set(word, (counts.get(word) ?? 0) + 1);
  const odd = new Set();
  for (const n of numbers) if (!odd.delete(n)) odd.add(n);
  const ranks = new Map(things.map((thing, rank) => [thing, rank]));
  let sum = odd.size;
  for (const [word, count] of counts) sum += word.length * count;
  for (const thing of things) if (odd.has(thing.n)) sum += ranks.get(thing);
  return sum;
});
