// Each type of Temporal shows the fields that it has, and only an instant is moved to the zone.
const zoned = Temporal.ZonedDateTime.from('2024-03-10T02:30:15[Europe/Berlin][u-ca=gregory]');
const date = zoned.toPlainDate();
const values = [
  zoned.toInstant(), zoned.toPlainDateTime(), date,
  date.toPlainYearMonth(), date.toPlainMonthDay(), zoned.toPlainTime(),
];

function attempt(work) {
  try {
    return work();
  } catch (error) {
    return error.name;
  }
}

for (const locale of ['en-US', 'en-GB']) {
  for (const options of [{}, { month: 'long' }, { dateStyle: 'long' }, { timeStyle: 'short' }]) {
    const inZone = { ...options, timeZone: 'America/New_York' };
    console.log(values.map((value) => attempt(() => value.toLocaleString(locale, inZone))).join(' | '));
  }
}
console.log(zoned.toLocaleString('en-US'), '|', zoned.toLocaleString('de', { dateStyle: 'long', timeStyle: 'long' }));
const format = new Intl.DateTimeFormat('en-US', { dateStyle: 'medium' });
console.log(format.formatRange(date, date.add({ days: 3 })).replace(/\s/g, ' '));
console.log(attempt(() => format.format(zoned)), attempt(() => format.formatRange(date, 0)));
console.log(attempt(() => format.format(date.withCalendar('hebrew'))));
console.log(attempt(() => zoned.toLocaleString('en', { timeZone: 'UTC' })));
