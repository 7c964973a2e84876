const visible = (text) => text.replace(/[\p{Cf}\xa0\u202f]/gu, (mark) => `<${mark.codePointAt(0).toString(16)}>`);
const show = (texts) => console.log(visible(texts.join(' | ')));
const currency = (code, more) => ({ style: 'currency', currency: code, ...more });

const styles = [
  {},
  { style: 'percent', signDisplay: 'always' },
  { notation: 'scientific' },
  { notation: 'compact' },
  { notation: 'compact', compactDisplay: 'long' },
  currency('USD'),
  currency('eur', { currencyDisplay: 'code' }),
  currency('JPY', { currencyDisplay: 'name' }),
  currency('CAD', { currencyDisplay: 'narrowSymbol' }),
];
const locales = 'en-US en-AU en-IN de de-AT de-CH fr es-MX it nl pl pt-PT ru sv ar-EG he fa hi ja ko zh-TW'.split(' ');
for (const locale of locales) {
  for (const value of [1000, -1234567.891]) show(styles.map((style) => value.toLocaleString(locale, style)));
}

for (const options of [
  currency('CHF', { currencySign: 'accounting' }),
  currency('USD', { notation: 'compact', compactDisplay: 'long' }),
  currency('XYZ', { currencyDisplay: 'name' }),
  { style: 'percent', notation: 'compact' },
  { style: 'unit', unit: 'percent' },
  { notation: 'engineering', style: 'unit', unit: 'meter' },
]) {
  const format = new Intl.NumberFormat('en-US', options);
  for (const value of [-12345.6, NaN]) show(format.formatToParts(value).map((part) => `${part.type} ${part.value}`));
}

show([true, 'auto', 'min2', false].map((useGrouping) => (1234).toLocaleString('es', { useGrouping })));
show(['thai', 'hanidec', 'arab', 'mathbold'].map((system) => (-1234.5).toLocaleString(`en-u-nu-${system}`)));
show(['ar-EG-u-nu-latn', 'hi-u-nu-deva', 'de-u-nu-roman'].map((locale) => (1234567.5).toLocaleString(locale)));
show(['ru', 'fi', 'zh-TW'].map((locale) => NaN.toLocaleString(locale)));
show([(12.5).toLocaleString('pt-CV', currency('CVE'))]);
show([[1000.5, 2000n, null].toLocaleString('de', currency('EUR'))]);
show([Float32Array.of(0.5).toLocaleString('tr', styles[1])]);
