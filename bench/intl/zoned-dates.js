// Dates in a zone: by `toLocaleString` with options, and in parts by a formatter that is kept, as date libraries do.
const dates = sequence(2000, 2e9).map((seconds) => new Date(1000 * seconds));
const options = { timeZone: 'Europe/Berlin', dateStyle: 'medium', timeStyle: 'medium' };
const formatter = new Intl.DateTimeFormat('en-GB', options);

measure({ rounds: 40, expected: 23895 }, () => {
  let total = 0;
  for (const date of dates.slice(0, 50)) total += date.toLocaleString('de-DE', options).length;
  for (const date of dates) total += Number(formatter.formatToParts(date).find(({ type }) => type === 'hour').value);
  return total;
});
