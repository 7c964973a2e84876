// `toLocaleString` on numbers, in a locale that is named.
const numbers = sequence(5000, 1e8).map((n) => n / 100);

measure({ rounds: 20, expected: 48880 }, () => numbers.reduce((sum, n) => sum + n.toLocaleString('de-DE').length, 0));
