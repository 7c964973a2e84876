// Sorting by locale, by option and by the keywords of a tag.
const sort = (words, locales, options) => {
  const { compare } = new Intl.Collator(locales, options);
  const sorted = words.split(' ').sort(compare);
  const agrees = sorted.every((word) => word.localeCompare(sorted[1], locales, options) === compare(word, sorted[1]));
  console.log(sorted.map((word, i) => (i && !compare(sorted[i - 1], word) ? '=' : ' ') + word).join(''), agrees);
};

for (const locale of ['en', 'de-u-co-phonebk', 'sv', 'da', 'cs', 'es', 'tr', ['xx', 'sv']]) {
  sort('z ä af ad aa å A a ch d i ı ñ nz', locale);
}
for (const sensitivity of ['base', 'accent', 'case', 'variant']) sort('b Á á A a', 'en', { sensitivity });
for (const caseFirst of ['upper', 'lower', 'false']) sort('a A', 'da', { caseFirst });
sort('v10 v9 v09 v1.10 v1.2', 'en', { numeric: true });
sort('v10 v9', 'en-u-kn');
sort('v10 v9', 'en-u-kn', { numeric: false });
sort('a-c ab a.b', 'en', { ignorePunctuation: true });
sort('côté coté côte cote', 'fr-CA');
for (const locale of ['de-AT', 'sv', 'hu']) sort('ö oe o z', locale, { usage: 'search', sensitivity: 'base' });
sort('я a ё е', 'ru');
for (const locale of ['zh', 'zh-TW', 'zh-u-co-stroke', 'ja']) sort('中 文 啊 一', locale);
sort('e\u0301 é \ud800 e', 'en');

for (const locale of ['da', 'th', 'zh', 'zh-TW', 'de-u-co-phonebk-kf-upper-kn', 'en-u-co-phonebk', 'en-u-co-search']) {
  console.log(JSON.stringify(new Intl.Collator(locale).resolvedOptions()));
}
for (const locale of ['en', 'tr', 'az-Latn', 'lt', 'el', ['tr', 'en'], []]) {
  console.log('iıά'.toLocaleUpperCase(locale), 'IİÌ'.toLocaleLowerCase(locale));
}
for (const options of [{ sensitivity: 'none' }, { collation: 'x' }, null]) {
  try {
    'a'.localeCompare('b', 'en', options);
  } catch (error) {
    console.log(error.name);
  }
}
