// Temporal's time zones: transitions, aliases, the whole range of years, and the zone that it shares with Date.
const { Now, PlainDate, PlainDateTime, ZonedDateTime } = Temporal;
const show = (...values) => console.log(values.map(String).join(' | '));

for (const shown of ['2024-03-10T02:30', '2024-11-03T01:30']) {
  const place = (disambiguation) => PlainDateTime.from(shown).toZonedDateTime('America/New_York', { disambiguation });
  show(place('compatible'), place('earlier'), place('later'), place('later').hoursInDay);
}
const eve = ZonedDateTime.from('2024-03-30T12:00[europe/lisbon]');
show(eve.add({ days: 1 }), eve.add({ hours: 24 }), eve.until(eve.add({ days: 1 })));
show(...['2018-11-04', '2018-02-18'].map((day) => PlainDate.from(day).toZonedDateTime('America/Sao_Paulo')));
show(ZonedDateTime.from('2011-12-29T12:00[Pacific/Apia]').add({ days: 1 }));
show(eve.withTimeZone('Asia/Calcutta'), eve.withTimeZone('Asia/Calcutta').equals(eve.withTimeZone('Asia/Kolkata')));

const change = eve.getTimeZoneTransition('next');
for (const nanoseconds of [-1, 0, 1]) {
  const near = change.add({ nanoseconds });
  show(near.getTimeZoneTransition('previous'), near.getTimeZoneTransition('next'));
}
// In 1968 and 1971, London changed the kind of its time; only the second changed its offset.
show(ZonedDateTime.from('1968-06-01[Europe/London]').getTimeZoneTransition('next'));

for (const zone of ['America/New_York', 'Asia/Tokyo', 'UTC']) {
  for (const day of ['-271821-04-21', '-010000-01-01', '9569-12-31', '9999-12-31', '+123456-07-01', '+275760-09-11']) {
    const far = PlainDate.from(day).toZonedDateTime(zone);
    show(far, far.getTimeZoneTransition('previous'), far.getTimeZoneTransition('next'));
  }
}

for (const zone of ['Asia/Tokyo', 'America/St_Johns', 'UTC']) {
  process.env.TZ = zone;
  const now = Now.zonedDateTimeISO();
  show(Now.timeZoneId(), now.offsetNanoseconds === 0 - new Date(now.epochMilliseconds).getTimezoneOffset() * 6e10);
}
const [before, now, after] = [Date.now(), Now.instant().epochMilliseconds, Date.now()];
show(before <= now && now <= after);
