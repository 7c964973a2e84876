// The `toLocale…` methods of dates, with no options. The lengths depend on the zone, so only the years are checked.
const dates = sequence(2000, 2e7).map((seconds) => new Date(Date.UTC(2024, 1) + 1000 * seconds));

measure({ rounds: 50, expected: 2 * dates.length }, () => {
  let found = 0;
  for (const date of dates) found += date.toLocaleString('en-US').includes('2024');
  for (const date of dates) found += date.toLocaleDateString('en-GB').includes('2024');
  return found;
});
