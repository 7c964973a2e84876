for (const options of [
  { style: 'currency', currency: 'kwd' },
  { style: 'unit', unit: 'byte-per-second', useGrouping: 0 },
  { notation: 'compact', numberingSystem: 'latn' },
  { maximumSignificantDigits: 3, currency: 'USD' },
  { style: 'currency' },
  { style: 'money' },
  { currency: 'EURO' },
  { style: 'unit' },
  { unit: 'furlong' },
  { minimumFractionDigits: 3, maximumFractionDigits: 1 },
  { maximumSignificantDigits: 22 },
  { roundingIncrement: 3 },
  { roundingIncrement: 5, maximumSignificantDigits: 2 },
  { useGrouping: 'sometimes' },
]) {
  try {
    console.log(JSON.stringify(new Intl.NumberFormat('de-u-nu-thai', options).resolvedOptions()));
  } catch (error) {
    console.log(String(error));
  }
}

// A formatter is kept, but its options are read anew on each call.
let digits = 0;
const growing = { get minimumFractionDigits() { return digits++; } };
console.log([1, 1, 1].toLocaleString('en-US', growing));
console.log(['de', 'en', 'de', 'fr-CH'].map((locale) => (0.5).toLocaleString(locale)));

// Old libraries call the constructor on an object of their own.
const heir = Object.create(Intl.NumberFormat.prototype);
console.log(Intl.NumberFormat.call(heir, 'de') === heir, heir.format(1234.5), Object.getOwnPropertySymbols(heir));
