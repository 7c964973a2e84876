// Spread in calls, arrays and objects, and rest parameters.
const total = (...terms) => terms[0] + terms[terms.length - 1] + terms.length;
const defaults = { retries: 3, delay: 10, verbose: false, name: 'job' };
const head = sequence(6, 100);

measure({ rounds: 20, expected: 13817500 }, () => {
  let sum = 0;
  for (let i = 0; i < 5000; i++) {
    const list = [...head, i, ...head];
    const options = { ...defaults, delay: i };
    sum += total(...list) + Math.max(...head) + options.delay + options.retries;
  }
  return sum;
});
