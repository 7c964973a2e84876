// The classes of Temporal, as programs use them.
const { Duration, Instant, PlainDate, PlainDateTime, PlainMonthDay, PlainTime, PlainYearMonth } = Temporal;
const show = (...values) => console.log(values.map(String).join(' | '));

const date = PlainDate.from('2024-01-31');
show(date.add({ months: 1 }), date.subtract('P1Y2W'), date.with({ month: 2 }), date.toPlainYearMonth());
show(date.dayOfWeek, date.dayOfYear, date.weekOfYear, date.daysInMonth, date.inLeapYear, date.era, date.monthCode);
show(date.until('2025-03-04'), date.until('2025-03-04', { largestUnit: 'years' }), date.since('2020-01-01'));
show(...['2024-03-04', '2023-12-31', '2024-01-01'].toSorted(PlainDate.compare));

const time = new PlainTime(23, 59, 30, 500);
show(time.add({ minutes: 2 }), time.round('minute'), time.toString({ fractionalSecondDigits: 4 }));
show(PlainTime.from({ hour: 25, minute: -3 }), time.until('12:00', { smallestUnit: 'hour', roundingMode: 'floor' }));

const meeting = PlainDateTime.from('2024-03-04T09:40');
show(meeting.round({ smallestUnit: 'minute', roundingIncrement: 30 }), meeting.withPlainTime(), meeting.add('PT36H'));
show(PlainYearMonth.from('2023-02').add({ years: 1 }).daysInMonth, PlainMonthDay.from('02-29').toPlainDate({ year: 2023 }));

const instant = Instant.from('2024-03-04T05:06:07.123456789+01:00');
show(instant, instant.epochNanoseconds, instant.epochMilliseconds, instant.toString({ timeZone: '-03:30' }));
show(new Date(-1).toTemporalInstant(), instant.since(Instant.fromEpochMilliseconds(0), { largestUnit: 'hour' }));

const duration = Duration.from({ hours: 130, minutes: 20 });
show(duration.round({ largestUnit: 'day' }), duration.total('hours'), duration.negated(), duration.add('PT40M'));
show(Duration.from('P1M').total({ unit: 'days', relativeTo: '2024-02-01' }), Duration.compare('PT25H', 'P1D'));
console.log(JSON.stringify({ date, time, instant, duration }));

for (const calendar of ['hebrew', 'chinese', 'japanese', 'islamic-umalqura', 'persian', 'ethiopic', 'roc']) {
  const there = PlainDate.from('2024-03-04').withCalendar(calendar);
  show(there.era, there.eraYear, there.year, there.monthCode, there.day, there.monthsInYear, there.add({ years: 1 }));
}

class Birthday extends PlainDate {
  ageOn(day) {
    return this.until(day, { largestUnit: 'year' }).years;
  }
}
const birthday = new Birthday(2000, 2, 29);
show(birthday.ageOn('2024-02-28'), birthday instanceof Birthday, birthday.add('P1D') instanceof Birthday);
