// Graphemes, words and sentences, in strings of both widths.
const segmenter = (granularity, locale = 'en') => new Intl.Segmenter(locale, { granularity });
const show = (granularity, text, locale) => {
  const segments = [...segmenter(granularity, locale).segment(text)];
  console.log(JSON.stringify(segments.map(({ segment, isWordLike }) => (isWordLike ? `<${segment}>` : segment))));
};

show('grapheme', 'a\r\né\n\r');
show('grapheme', '👨‍👩‍👧🇳🇴🇸🇪🇫👍🏽©\ufe0f\r\n\u1112\u1161\u11abक्षि');
show('grapheme', '\ud800\u0301\udc00\ud83d');
show('word', "Don't pay $1,234.50 for snake_case, _ or __: café.");
show('word', 'Привет, мир 😀 e\u0301. 1\ufe0f\u20e3 \ud800a');
show('word', '今日はコンピューターサイエンスを勉強しています。ｶﾞｲﾄﾞﾌﾞｯｸとAPIキー');
show('word', '我们今天去北京大学学习中文𠮷野家');
show('word', '했다.그리고 3.5개 API를');
show('word', 'ภาษาไทย 2 ภาษา');
show('sentence', 'It costs 3.5 euros, i.e. little. Really?  "Yes!"\nNo');
show('sentence', '今日は晴れ。明日は？');
for (const locale of ['en', 'el']) show('sentence', 'Τι κάνεις; Καλά.', locale);
console.log([...segmenter('word').segment('')], ...segmenter('word').segment('a '), ...segmenter().segment('a'));

// `containing` finds what iteration does, in any order, and a long run is divided as its pieces are.
for (const granularity of ['grapheme', 'word', 'sentence']) {
  const text = `One 😀 two. ${'我们今天去北京学习中文'.repeat(120)}。Three\r\n`;
  const segments = segmenter(granularity).segment(text);
  const all = [...segments];
  const found = all.toReversed().every(({ segment, index }) => {
    const last = segments.containing(index + segment.length - 1);
    return last.segment === segment && last.index === index && segments.containing(index).index === index;
  });
  console.log(granularity, all.length, found, segments.containing(-1), segments.containing(text.length));
}
for (const run of ['ภาษาไทย', '𠮷野家', 'カー', 'a한', '漢ก', '漢\u0301']) {
  const text = run.repeat(200);
  const pieces = Array.from(segmenter('word').segment(text), ({ segment }) => segment);
  console.log(pieces.join('') === text, pieces.every((piece) => piece && piece.isWellFormed()));
}
