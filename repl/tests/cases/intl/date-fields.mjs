// Each set of fields gets the locale's order, punctuation and widths.
const time = Date.UTC(2024, 0, 5, 14, 4, 5, 67);
const [numeric, padded] = ['numeric', '2-digit'];
const requests = [
  {},
  { year: padded, month: padded, day: padded },
  { month: 'long' },
  { year: numeric, month: 'long' },
  { weekday: 'short', month: 'short', day: numeric },
  { weekday: 'long', year: numeric, month: 'long', day: numeric, hour: numeric, minute: numeric },
  { year: numeric, era: 'long' },
  { hour: numeric },
  { hour: numeric, minute: padded },
  { hour: padded, minute: padded, second: padded, hour12: false },
  { hour: numeric, minute: numeric, hour12: true },
  { minute: numeric, second: numeric, fractionalSecondDigits: 2 },
  { hour: numeric, dayPeriod: 'long' },
  { weekday: 'long', hour: numeric, minute: numeric },
  { hour: numeric, minute: numeric, timeZoneName: 'short' },
  { dateStyle: 'full', timeStyle: 'full' },
  { dateStyle: 'medium', timeStyle: 'short' },
  { dateStyle: 'short', timeStyle: 'medium', hourCycle: 'h23' },
];
for (const locale of 'en-US en-GB de fr es sv-SE ja zh zh-TW pt-BR ru ko ar-EG hi'.split(' ')) {
  console.log(`# ${locale}`);
  for (const options of requests) {
    console.log(new Intl.DateTimeFormat(locale, { ...options, timeZone: 'America/New_York' }).format(time));
  }
}

console.log('# hours');
for (const hourCycle of ['h11', 'h12', 'h23', 'h24']) {
  const { format } = new Intl.DateTimeFormat('en', { hour: numeric, minute: numeric, hourCycle, timeZone: 'UTC' });
  console.log(hourCycle, format(0), format(12 * 3600e3));
}
const periods = new Intl.DateTimeFormat('en', { timeZone: 'UTC', hour: numeric, minute: numeric, dayPeriod: 'short' });
console.log([7, 12, 12.5, 19, 22].map((hours) => periods.format(hours * 3600e3)));

console.log('# parts and options');
const full = new Intl.DateTimeFormat('en-GB-u-nu-deva', {
  ...requests[5], second: numeric, fractionalSecondDigits: 3, timeZoneName: 'longOffset', timeZone: '+0530',
});
console.log(full.formatToParts(time).map(({ type, value }) => `${type}(${value})`).join(' '));
console.log(full.resolvedOptions());

console.log('# the defaults of each method');
const date = new Date(time);
for (const options of [{}, { weekday: 'short' }, { hour: numeric }, { timeZoneName: 'short' }]) {
  const methods = ['toLocaleString', 'toLocaleDateString', 'toLocaleTimeString'];
  console.log(methods.map((method) => date[method]('en-US', { ...options, timeZone: 'UTC' })).join(' | '));
}

console.log('# the ends of time');
for (const end of [-8.64e15, -62167219200001, 8.64e15]) {
  console.log(new Date(end).toLocaleString('en-US', { era: 'short', timeZone: 'Asia/Tokyo' }));
}
console.log(new Date(NaN).toLocaleString('not a locale'));

console.log('# bad input');
for (const attempt of [
  () => full.format(8.64e15 + 1),
  () => date.toLocaleString('en', { timeZone: 'Mars/Olympus' }),
  () => date.toLocaleTimeString('en', { hour: 'long' }),
  () => date.toLocaleDateString('en', { timeStyle: 'short' }),
  () => new Intl.DateTimeFormat('en', { fractionalSecondDigits: 4 }),
]) {
  try {
    console.log(attempt());
  } catch (error) {
    console.log(String(error));
  }
}
