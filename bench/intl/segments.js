// The characters that a reader sees in short lines, as a terminal's layout counts them.
const lines = sequence(200, 1e9).map((n) => `row ${n.toString(36)}: pe\u0301che 🍑, 梨 and 🇳🇴 apples`);
const segmenter = new Intl.Segmenter('en');

measure({ rounds: 100, expected: 5587 }, () => {
  let count = 0;
  for (const line of lines) {
    for (const { segment } of segmenter.segment(line)) count += segment === ' ' ? 0 : 1;
  }
  return count;
});
