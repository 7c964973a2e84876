// Lists of each length, type and style.
const items = ['a', 'b', 'c', 'd', 'e', 'f'];
for (const locale of ['en', 'en-GB', 'de', 'ja', 'he', 'ml']) {
  const format = new Intl.ListFormat(locale);
  console.log([0, 1, 2, 3, 4, 6].map((count) => format.format(items.slice(0, count))).join(' | '));
}
for (const type of ['conjunction', 'disjunction', 'unit']) {
  console.log(['long', 'short', 'narrow'].map((style) => new Intl.ListFormat('en', { type, style }).format('abc')));
}
console.log(['Italia', 'hielo'].map((last) => new Intl.ListFormat('es').format(['agua', last])));
console.log(['ocho', '11', '110'].map((last) => new Intl.ListFormat('es', { type: 'disjunction' }).format(['7', last])));
console.log(new Intl.ListFormat('fr').formatToParts(new Set(['{1}', '\ud800', 'c'])));
console.log(new Intl.ListFormat('fr-CA', { style: 'short' }).resolvedOptions());
try {
  new Intl.ListFormat('en').format(['a', 1]);
} catch (error) {
  console.log(String(error));
}
