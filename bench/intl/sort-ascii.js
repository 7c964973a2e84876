// A sort of ASCII words by `localeCompare`.
const words = sequence(5000, 2e9).map((n) => (n % 3 === 0 ? n.toString(36).toUpperCase() : n.toString(36)));

measure({ rounds: 200, expected: '8cdhss' }, () => words.toSorted((a, b) => a.localeCompare(b))[1234]);
