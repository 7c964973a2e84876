// `toLocaleString` on numbers, in the default locale. The text depends on that, so only its size is checked.
const numbers = sequence(5000, 1e8).map((n) => n / 100);

measure({ rounds: 20, expected: numbers.length }, () => numbers.filter((n) => n.toLocaleString().length > 1).length);
