// Other calendars have their own eras, leap months and numerals.
const times = [Date.UTC(2019, 4, 1), Date.UTC(2020, 4, 30), Date.UTC(2024, 1, 20)];
const inEnglish = 'buddhist chinese coptic ethiopic hebrew indian islamic-umalqura japanese persian roc'.split(' ');
const atHome = ['th', 'fa', 'ja-u-ca-japanese', 'zh-u-ca-chinese', 'he-u-ca-hebrew', 'zh-TW-u-ca-roc'];
for (const locale of [...inEnglish.map((calendar) => `en-u-ca-${calendar}`), ...atHome]) {
  for (const options of [{}, { dateStyle: 'long' }]) {
    const format = new Intl.DateTimeFormat(locale, { ...options, timeZone: 'UTC' });
    console.log(format.resolvedOptions().calendar, times.map(format.format).join(' | '));
  }
}
console.log(new Date(0).toLocaleDateString('en', { calendar: 'iso8601', timeZone: 'UTC' }));
