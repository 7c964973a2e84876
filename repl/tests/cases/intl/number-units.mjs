const units = `acre bit byte celsius centimeter day degree fahrenheit fluid-ounce foot gallon gigabit gigabyte gram
  hectare hour inch kilobit kilobyte kilogram kilometer liter megabit megabyte meter microsecond mile mile-scandinavian
  milliliter millimeter millisecond minute month nanosecond ounce percent petabyte pound second stone terabit terabyte
  week yard year`.split(/\s+/);
const widths = (locale, unit, value) =>
  ['long', 'short', 'narrow'].map((unitDisplay) => value.toLocaleString(locale, { style: 'unit', unit, unitDisplay }));

for (const unit of units) {
  const forms = [widths('en-US', unit, 1), widths('en-US', unit, 2.5), widths('en-US', `mile-per-${unit}`, 2)];
  console.log(forms.flat().join(' | '));
}
for (const locale of ['en-GB', 'de', 'es', 'nl', 'ru', 'ja', 'ko', 'zh-TW']) {
  console.log(['meter', 'mile', 'kilometer-per-hour'].flatMap((unit) => widths(locale, unit, 21)).join(' | '));
}
for (const locale of ['en-GB', 'en-CA', 'en-IN', 'en-NZ']) {
  const regional = ['bit', 'celsius', 'fahrenheit', 'liter', 'percent', 'kilometer-per-hour', 'mile-per-gallon'];
  console.log(regional.flatMap((unit) => widths(locale, unit, 2)).join(' | '));
}
// Arabic says "two hours" in one word.
console.log([1, 2, 3, 11].map((hours) => widths('ar', 'hour', hours)[0]).join(' | '));
console.log([1, 2, 5, 1.5].map((days) => widths('pl', 'day', days)[0]).join(' | '));
