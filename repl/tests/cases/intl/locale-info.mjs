// What a locale prefers, and which locale a request comes to.
for (const tag of ['en', 'en-GB', 'en-CA', 'fr-CA', 'de', 'th', 'zh-TW', 'ja', 'hi-IN', 'en-u-rg-thzzzz-fw-wed']) {
  const locale = new Intl.Locale(tag);
  console.log(tag, JSON.stringify([locale.getCalendars(), locale.getHourCycles(), locale.getWeekInfo()]));
}
for (const tag of ['ar', 'he', 'ar-EG', 'fa-AF', 'az', 'az-Arab', 'und', 'th-u-nu-thai']) {
  const locale = new Intl.Locale(tag);
  console.log(tag, locale.getTextInfo(), locale.getWeekInfo(), locale.getNumberingSystems());
}
for (const tag of ['de', 'de-DE', 'he-IL', 'ar-PS', 'sv-AX', 'fi-FI', 'en-GM', 'en-NZ']) {
  console.log(tag, new Intl.Locale(tag).getTimeZones());
}
for (const tag of ['en', 'de-AT', 'es', 'ja', 'zh-TW', 'tlh', 'en-u-co-phonebk']) {
  console.log(tag, new Intl.Locale(tag).getCollations());
}

const requests = [
  'en-GB', 'de-AT', 'de-US', 'zh-TW', 'zh-Hant-HK', 'sr-Latn', 'es-419', 'no', 'nn-NO', 'und', 'en-ZZ', 'tlh',
  'en-Latn-US', 'ca-ES-valencia', 'fr-CA-u-nu-arab', 'iw',
];
console.log(Intl.DisplayNames.supportedLocalesOf(requests).join());
for (const name of ['NumberFormat', 'Collator', 'PluralRules']) {
  console.log(name, requests.map((tag) => new Intl[name]([tag, 'pt-PT']).resolvedOptions().locale).join());
}
