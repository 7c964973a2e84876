// Intl.supportedValuesOf lists sorted values that the constructors accept.
const samples = {
  calendar: ['gregory', 'islamic-umalqura', 'julian'],
  collation: ['phonebk', 'stroke', 'standard'],
  currency: ['EUR', 'XAF', 'QQQ'],
  numberingSystem: ['arab', 'hanidec', 'roman'],
  timeZone: ['Europe/Oslo', 'America/New_York', 'US/Eastern'],
  unit: ['byte', 'mile-scandinavian', 'mile-per-hour'],
};
for (const [key, wanted] of Object.entries(samples)) {
  const values = Intl.supportedValuesOf(key);
  console.log(key, wanted.map((value) => values.includes(value)), values.join() === values.toSorted().join());
}

const refused = (key, resolve) => Intl.supportedValuesOf(key).filter((value) => resolve(value) !== value);
console.log(
  refused('calendar', (calendar) => new Intl.DateTimeFormat('en', { calendar }).resolvedOptions().calendar),
  refused('unit', (unit) => new Intl.NumberFormat('en', { style: 'unit', unit }).resolvedOptions().unit),
  refused('numberingSystem', (name) => new Intl.NumberFormat(`en-u-nu-${name}`).resolvedOptions().numberingSystem),
);
try {
  Intl.supportedValuesOf('currencies');
} catch (error) {
  console.log(`${error}`);
}
