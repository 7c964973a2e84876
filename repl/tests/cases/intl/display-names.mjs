// The six types of Intl.DisplayNames, with its styles and fallbacks.
function show(locale, options, codes) {
  const names = new Intl.DisplayNames(locale, options);
  console.log(locale, Object.values(options).join(), codes.split(' ').map((code) => `${names.of(code)}`).join(' | '));
}

const languages = 'fr en-US en-GB de-CH-1996 zh-Hans zh-Hant-TW es-419 iw my-MM xx-US en-QQ';
for (const locale of ['en', 'de', 'ja', 'zh-TW']) {
  show(locale, { type: 'language' }, languages);
  show(locale, { type: 'language', languageDisplay: 'standard', style: 'short', fallback: 'none' }, languages);
  show(locale, { type: 'region' }, 'US GB HK 419 UK QQ');
  show(locale, { type: 'region', style: 'narrow', fallback: 'none' }, 'US GB HK QQ');
  show(locale, { type: 'script' }, 'Latn Hans Cyrl Abcd');
  show(locale, { type: 'currency' }, 'USD eur GBP CHF QQQ');
}
show('en', { type: 'calendar' }, 'gregory roc islamic-civil other');
for (const style of ['long', 'short', 'narrow']) {
  show('en', { type: 'dateTimeField', style }, 'era year quarter month weekOfYear weekday day dayPeriod hour timeZoneName');
}

console.log(new Intl.DisplayNames('de-AT', { type: 'language' }).resolvedOptions());
for (const [type, code] of [[undefined, 'US'], ['region', 'USA'], ['language', 'en-u-nu-arab'], ['dateTimeField', 'week']]) {
  try {
    console.log(new Intl.DisplayNames('en', { type }).of(code));
  } catch (error) {
    console.log(type, code, error.name);
  }
}
