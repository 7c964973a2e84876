// Canonical tags, and the parts, options and likely subtags of Intl.Locale.
const attempt = (action) => {
  try {
    return action();
  } catch (error) {
    return error.name;
  }
};

for (const tag of [
  'EN-latn-us', 'iw-IL', 'sh-Cyrl', 'hy-SU', 'art-lojban', 'de-DD-1996-1901', 'ja-Latn-hepburn-heploc', 'sgn-GR',
  'en-u-nu-arab-ca-islamicc-kn-yes', 'und-u-ks-primary-ms-imperial-rg-no23', 'und-u-tz-japan', 'und-u-tz-cnckg',
  'en-x-B-a', 'en-z-zz-u-kf-true-a-aa', 'en-t-iw-DD-m0-names', 'en_US', 'en-', 'root', 'de-1996-1996', 'x-private', '',
]) {
  console.log(tag, attempt(() => Intl.getCanonicalLocales(tag)));
}
console.log(Intl.getCanonicalLocales(['de', new Intl.Locale('DE'), { toString: () => 'mo' }]));
console.log(attempt(() => Intl.getCanonicalLocales([1])), attempt(() => Intl.getCanonicalLocales(null)));

const options = {
  script: 'cyrl', region: 'dd', calendar: 'Ethiopic-Amete-Alem', collation: 'phonebk', firstDayOfWeek: 0,
  hourCycle: 'h11', caseFirst: 'upper', numeric: true, numberingSystem: 'thai',
};
const locale = new Intl.Locale('sr-Latn-RS-u-nu-latn-x-own', options);
console.log(`${locale}`, locale.baseName, locale.language, Object.keys(options).map((name) => locale[name]).join());
console.log(JSON.stringify(locale), new Intl.Locale('fr').region, new Intl.Locale('fr').numeric);
for (const wrong of [{ language: 'root' }, { region: 'USA' }, { script: 'La' }, { calendar: 'ab' }, { hourCycle: 'h25' }]) {
  console.log(wrong, attempt(() => new Intl.Locale('en', wrong)));
}

for (const tag of ['und', 'und-150', 'und-Hebr', 'zh-TW', 'zh-Hant', 'sr-ME', 'en-Latn-US-u-hc-h23', 'pt-PT', 'xyz']) {
  console.log(tag, `${new Intl.Locale(tag).maximize()}`, `${new Intl.Locale(tag).minimize()}`);
}
