// Makes an input by editing one of a target's samples.

const ODD_UNITS = [...'\0\t\n\r \\"\'/-+.,:019aZ_$\x7f\x80\xa0\xe9\xff\u0130\u017f\u200d\u2028\u212a\ufeff\uffff😀'];
ODD_UNITS.push('\ud800', '\udc00');
const ODD_NUMBERS = '0 00 1 12 13 24 31 60 99 255 65536 275760 2147483648 4294967296 9007199254740993'.split(' ');
ODD_NUMBERS.push('9'.repeat(40));

const split = (text) => text.match(/\w+|[^]/g) ?? [];

function edit(random, pieces, { samples, words }) {
  const at = random.below(pieces.length + 1);
  const stretch = (from) => {
    const start = random.below(from.length);
    return from.slice(start, start + 1 + random.below(10));
  };
  random.pick([
    () => pieces.splice(at, 0, random.pick(words)),
    () => pieces.splice(at, 1, random.pick(words)),
    () => pieces.splice(at, 1 + random.below(3)),
    () => pieces.splice(at, random.below(2), random.pick(ODD_UNITS)),
    () => pieces.splice(at, 0, ...stretch(pieces)),
    () => pieces.splice(at, random.below(3), ...stretch(split(random.pick(samples)))),
    () => pieces.splice(random.oneIn(2) ? 0 : pieces.length, 0, random.pick(samples)),
    () => pieces.splice(at, random.oneIn(3) ? Infinity : 1),
    () => {
      const like = (pattern) => pieces.findIndex((piece, index) => index >= at && pattern.test(piece));
      const [number, name] = [like(/^\d/), like(/^[a-z]/)];
      if (number >= 0) pieces[number] = random.pick(ODD_NUMBERS);
      else if (name >= 0) pieces[name] = random.pick(words);
    },
  ])();
}

export function mutate(random, target) {
  const pieces = split(random.pick(target.samples));
  do edit(random, pieces, target);
  while (!random.oneIn(2));
  return pieces.join('');
}
