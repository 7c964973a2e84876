const ranges = [[3, 5], [-5, -3], [2.9999, 3.0001], [1000, 5000], [5e6, 2e3], ['1e21', Infinity]];
for (const locale of ['en-US', 'de', 'fr', 'pt-PT', 'ja']) {
  for (const options of [
    {},
    { style: 'percent' },
    { style: 'currency', currency: 'USD' },
    { style: 'currency', currency: 'EUR', currencyDisplay: 'name' },
    { style: 'unit', unit: 'day', unitDisplay: 'long' },
    { notation: 'compact', compactDisplay: 'long' },
    { notation: 'scientific' },
  ]) {
    const format = new Intl.NumberFormat(locale, options);
    console.log(ranges.slice(0, locale === 'en-US' ? 6 : 4).map((range) => format.formatRange(...range)).join(' | '));
  }
}
const meters = new Intl.NumberFormat('en-US', { style: 'unit', unit: 'meter' });
console.log(meters.formatRangeToParts(-1, 2n), meters.formatRangeToParts(1, 1));
for (const range of [[1], [NaN, 1], [1, 'many']]) {
  try {
    console.log(meters.formatRange(...range));
  } catch (error) {
    console.log(error.name);
  }
}
