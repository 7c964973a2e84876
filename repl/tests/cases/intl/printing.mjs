// How the console shows Intl's objects.
class Custom extends Intl.Locale {}
console.log(Intl, Intl.Locale, Intl.Locale.prototype);
console.log(new Intl.Locale('de'), new Custom('de'), Object.assign(new Intl.Locale('de'), { own: 1 }));
console.log('%s', new Intl.Locale('de-AT'), new Intl.DisplayNames('de', { type: 'script' }));
for (const name of ['Collator', 'DurationFormat', 'ListFormat', 'NumberFormat', 'PluralRules', 'RelativeTimeFormat']) {
  console.log(new Intl[name]());
}
const segments = new Intl.Segmenter().segment('a');
console.log(new Intl.DateTimeFormat(), new Intl.Segmenter());
console.log(segments, segments[Symbol.iterator](), new Intl.NumberFormat().format);
