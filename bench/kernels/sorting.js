// Sorting numbers and records with a comparator, strings without one, and a typed array.
const numbers = sequence(5000, 1e6);
const words = numbers.map((n) => n.toString(36));
const people = numbers.map((n, id) => ({ id, age: n % 80, score: n % 1000 }));

measure({ rounds: 30, expected: '246033 az3p 2534 907111' }, () => {
  const ascending = numbers.slice().sort((a, b) => a - b);
  const alphabetical = words.slice().sort();
  const ranked = people.slice().sort((a, b) => a.age - b.age || b.score - a.score);
  const typed = Float64Array.from(numbers).sort();
  return `${ascending[1234]} ${alphabetical[2345]} ${ranked[3456].id} ${typed[4567]}`;
});
