// Sorts of words with accents: by `localeCompare` with a locale, and by a collator that reads numbers.
const letters = 'aäbcčdeéfghiklłmnoöprsßtuüz 0123';
const words = sequence(5000, 2e9).map((n) => n.toString(32).replace(/./g, (digit) => letters[parseInt(digit, 32)]));
const { compare } = new Intl.Collator('en', { numeric: true });

measure({ rounds: 40, expected: 'ägapöh äßgmrčü' }, () => {
  return `${words.toSorted((a, b) => a.localeCompare(b, 'de'))[1234]} ${words.toSorted(compare)[2345]}`;
});
