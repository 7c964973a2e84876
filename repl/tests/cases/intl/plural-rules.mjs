const values = [0, 1, -1, 1.5, 2, 3, 5, 11, 21, 22, 101, 1e6, 1.5e6, NaN, Infinity, '1'];
for (const locale of ['en', 'fr', 'ru', 'pl', 'ar', 'cy', 'ja', 'sr-Latn']) {
  for (const options of [{}, { type: 'ordinal' }, { minimumFractionDigits: 1 }, { notation: 'compact' }]) {
    const rules = new Intl.PluralRules(locale, options);
    console.log(locale, values.map((value) => rules.select(value)).join(' '));
  }
  const rules = new Intl.PluralRules(locale);
  console.log(rules.selectRange(0, 1), rules.selectRange(1, 2), rules.selectRange(2, 5), rules.selectRange(5, 21));
}
console.log(new Intl.PluralRules('en', { maximumFractionDigits: 0, roundingMode: 'floor' }).select(1.9));
console.log(new Intl.PluralRules('sl', { type: 'ordinal', maximumSignificantDigits: 2 }).resolvedOptions());
console.log(['pt-BR', 'pt-PT'].map((locale) => (0).toLocaleString(locale, { style: 'unit', unit: 'day' })));
console.log(new Intl.PluralRules('ar').resolvedOptions().pluralCategories);
