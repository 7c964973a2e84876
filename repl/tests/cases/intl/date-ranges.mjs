// A range says once what its ends share, and gains the fields that tell them apart.
const start = Date.UTC(2024, 0, 5, 9, 4);
const lengths = [0, 20, 400, 4000, 60000, 600000].map((minutes) => minutes * 60e3);
const requests = [
  {},
  { month: 'short', day: 'numeric' },
  { weekday: 'short', month: 'short', day: 'numeric' },
  { dateStyle: 'long' },
  { hour: 'numeric', minute: 'numeric' },
  { timeStyle: 'medium' },
  { dateStyle: 'medium', timeStyle: 'short' },
];
for (const locale of ['en-US', 'en-GB', 'de', 'fr', 'ja']) {
  for (const options of requests) {
    const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' });
    console.log(lengths.map((length) => format.formatRange(start, start + length)).join(' | '));
  }
}
const format = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium', timeZone: 'UTC' });
for (const length of lengths.slice(2)) {
  const parts = format.formatRangeToParts(start, start + length);
  console.log(parts.map((part) => `${part.source}(${part.value})`).join(' '));
}
