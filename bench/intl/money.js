// Amounts of money: by `toLocaleString` with options, and by a formatter that is kept.
const amounts = sequence(5000, 1e8).map((n) => n / 100);
const options = { style: 'currency', currency: 'EUR' };
const formatter = new Intl.NumberFormat('en-US', options);

measure({ rounds: 100, expected: 55620 }, () => {
  let length = 0;
  for (const amount of amounts.slice(0, 100)) length += amount.toLocaleString('fr-FR', options).length;
  for (const amount of amounts) length += formatter.format(amount).length;
  return length;
});
