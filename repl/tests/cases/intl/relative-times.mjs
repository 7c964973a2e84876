// Times before and after now, with numbers and with phrases.
for (const locale of ['en', 'de', 'pl', 'ar-EG', 'ja', 'en-u-nu-deva']) {
  for (const options of [{}, { numeric: 'auto' }, { style: 'narrow' }]) {
    const format = new Intl.RelativeTimeFormat(locale, options);
    console.log([-2, -1, -0, 0, 1, 1.5, 5, 12345.6789].map((value) => format.format(value, 'day')).join(' | '));
  }
}
const short = new Intl.RelativeTimeFormat('en', { style: 'short', numeric: 'auto' });
for (const unit of ['second', 'minutes', 'hour', 'days', 'week', 'months', 'quarter', 'years']) {
  console.log([0, -3, 256].map((value) => short.format(value, unit)).join(' | '));
}
console.log(short.formatToParts(-1234.5, 'weeks'), short.formatToParts(1, 'day'), short.resolvedOptions());
for (const [value, unit] of [[NaN, 'day'], [1, 'decade']]) {
  try {
    short.format(value, unit);
  } catch (error) {
    console.log(String(error));
  }
}
