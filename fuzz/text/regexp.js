// The target for regular expressions: the parser, the matcher, and the shortcuts of both.

import { expectSame, unlessRefused } from './invariant.js';

export const samples = String.raw`(a|ab)(c|bcd)?(d*) ^(?:a+?|b{2,3})*$ (?<n>a)\k<n>\1 (?<=(a+)b)c(?<!\1) (?=(a))\1(?!b)
  [a-c\d][^\s\W-] \bk\B\w+\s*$ \p{Lu}\P{Script=Greek} [\p{L}--[a-z]] [[a-z]&&[^b]] [\q{ab|c|}a] (?i:a(?-i:b))s
  (?<n>a)|(?<n>b) \u{1F600}|\ud83d\ude00|\ud83d [😀-😎]+. \cA\x41\0\07\8\u0061 a{1,}b{,2}c{ (?:)|()*|(a*)+ a|b|c|d|ab|é
  [^]*?b [\b\-\]]\/ (?s:.)(?m:^a$) ((a)|(b))+\2\3 \s+$ .*ab [^"]*" ſ\u212aß (?<=\b.{1,2}?)a abc`.split(/\s+/);

export const words = String.raw`( ) (?: (?= (?! (?<= (?<! (?<n> (?i: [ [^ ] { } {2} {0} {1,2} * + ? *? | ^ $ . - -- && \
  \1 \2 \k<n> \b \B \d \D \w \W \s \S \p{Ll} \P{Lu} \q{ \u \u{ \x \c a b c A K s é 😀`.split(/\s+/);

const LETTERS = [...'aaaabbbccdABkKsS1 \n"é\u017f\u212a😀', '\ud83d'];

const show = (match) => JSON.stringify(match && [match.index, ...match]);

/** Hides the built-in `exec`, so that the string methods take their general paths. */
class Plain extends RegExp {
  exec(text) {
    return super.exec(text);
  }
}

function firstByStickyTries(pattern, flags, text) {
  const sticky = new RegExp(pattern, `${flags}y`);
  for (let at = 0; at <= text.length; at += /[uv]/.test(flags) && text.codePointAt(at) > 0xffff ? 2 : 1) {
    sticky.lastIndex = at;
    const match = sticky.exec(text);
    if (match) return match;
  }
  return null;
}

export function check(pattern, random) {
  const flags = ['i', 'm', 's'].filter(() => random.oneIn(3)).join('') + random.pick(['', '', 'u', 'v']);
  const regexp = unlessRefused(() => new RegExp(pattern, flags));
  if (!regexp) return false;
  expectSame(new RegExp(regexp.source, flags).source, regexp.source, `the source reads back, with /${flags}`);
  // Large counts and long texts may rightly take for ever.
  if (/\{\d\d/.test(pattern)) return true;
  const text = random.some(0, 8, () => random.pick(LETTERS)).join('');
  const on = `with /${flags} on ${JSON.stringify(text)}`;
  const found = show(regexp.exec(text));
  expectSame(found, show(firstByStickyTries(pattern, flags, text)), `a search finds the first match, ${on}`);
  expectSame(found, show(new RegExp(regexp.source, flags).exec(text)), `the source means the same, ${on}`);
  expectSame(found, show(new RegExp(`(?:${pattern}|(?!))(?=)`, flags).exec(text)), `padding changes nothing, ${on}`);
  const uses = (all) => JSON.stringify([text.replace(all, '<$&$1$<n>>'), text.split(all), text.match(all)]);
  expectSame(uses(new RegExp(pattern, `${flags}g`)), uses(new Plain(pattern, `${flags}g`)), `paths agree, ${on}`);
  return true;
}
