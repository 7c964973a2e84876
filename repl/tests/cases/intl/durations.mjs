// Durations in words and as a clock.
const durations = [
  { years: 1, months: 2, weeks: 3, days: 4 },
  { hours: 1, seconds: 5 },
  { minutes: -5, seconds: -2 },
  { days: 1234, seconds: 12, milliseconds: 1345, nanoseconds: 7 },
  { seconds: 0 },
];
for (const locale of ['en', 'de', 'fi', 'ja']) {
  for (const style of ['long', 'short', 'narrow', 'digital']) {
    const format = new Intl.DurationFormat(locale, { style });
    console.log(durations.map((duration) => format.format(duration)).join(' | '));
  }
}
for (const options of [
  { hours: '2-digit', fractionalDigits: 2 },
  { minutes: 'numeric' },
  { style: 'long', milliseconds: 'numeric' },
  { daysDisplay: 'always', numberingSystem: 'thai' },
]) {
  const format = new Intl.DurationFormat('en', options);
  console.log(durations.map((duration) => format.format(duration)).join(' | '));
}
const digital = new Intl.DurationFormat('en', { style: 'digital' });
console.log(digital.formatToParts({ days: 1, hours: 2, milliseconds: 500 }), digital.resolvedOptions());
for (const duration of [1, {}, 'soon', { hours: 1.5 }, { hours: 1, days: -1 }, { years: 2 ** 32 }, { days: 1e300 }]) {
  try {
    digital.format(duration);
  } catch (error) {
    console.log(error.name);
  }
}
