// Making closures, calling them, and passing them to array methods.
const counter = (step) => {
  let count = 0;
  return () => (count += step);
};
const compose = (outer, inner) => (value) => outer(inner(value));
const numbers = sequence(20, 100);

measure({ rounds: 25, expected: 28434272 }, () => {
  let sum = 0;
  for (let i = 0; i < 2000; i++) {
    const next = counter(i & 3);
    const shift = compose((value) => value + next(), (value) => value ^ i);
    sum += numbers.map(shift).filter((value) => value & 1).reduce((total, value) => total + value, 0);
  }
  return sum;
});
