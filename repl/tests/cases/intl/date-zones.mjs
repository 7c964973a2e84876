// Zones are named as they were at the time, and by their offset where a locale has no name.
const times = [Date.UTC(2024, 0, 15), Date.UTC(2024, 6, 15)];
const styles = ['short', 'long', 'shortOffset', 'longOffset', 'shortGeneric', 'longGeneric'];
const zones = [
  'UTC', '-03:30', 'America/Los_Angeles', 'America/Phoenix', 'Europe/Dublin', 'Europe/Berlin', 'Asia/Kolkata',
  'Australia/Sydney',
];

function name(locale, timeZone, timeZoneName, time) {
  return new Intl.DateTimeFormat(locale, { timeZone, timeZoneName }).formatToParts(time).at(-1).value;
}

for (const locale of ['en-US', 'en-GB', 'fr', 'ja']) {
  for (const zone of zones) {
    for (const time of times) console.log(styles.map((style) => name(locale, zone, style, time)).join(' | '));
  }
}
console.log(name('en', 'America/New_York', 'long', Date.UTC(1850, 0)));

// A formatter keeps the zone that it was made in, and the methods of a date follow the present one.
process.env.TZ = 'Asia/Yerevan';
const kept = new Intl.DateTimeFormat('en-US', { timeStyle: 'full' });
for (const zone of ['Asia/Yerevan', 'America/Sao_Paulo', 'Europe/Dublin', 'Etc/GMT+5']) {
  process.env.TZ = zone;
  const date = new Date(times[1]);
  const present = date.toLocaleTimeString('en-US', { timeStyle: 'full' });
  console.log(kept.format(date), '|', present, '|', date.toTimeString());
}
