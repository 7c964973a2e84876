// JSON.stringify and JSON.parse on records of mixed values.
const records = sequence(1000, 1e5).map((n, id) => ({
  id,
  name: `item "${n}"`,
  price: n / 100,
  tags: ['new', `shelf-${n % 40}`],
  stock: { count: n % 17, ordered: n % 3 === 0, note: null },
}));

measure({ rounds: 45, expected: 184682 }, () => {
  const text = JSON.stringify(records);
  const copy = JSON.parse(text);
  const indented = JSON.stringify(copy.slice(0, 200), null, 2);
  return copy.reduce((sum, record) => sum + record.stock.count + record.name.length, text.length + indented.length);
});
