// The target for JSON.

import { expectSame, unlessRefused } from './invariant.js';

export const samples = [
  '{"a": 1, "b": [true, false, null], "c": {"a": "x"}}',
  '[0, -0, 1.5e300, -1E-7, 0.1, 123456789012345678901234567890, 5e-324, 2147483648]',
  String.raw`"\"\\\/\b\f\n\r\t\u0041\ud83d\ude00\ud800 é😀"`,
  '{"__proto__": {"0": 1}, "1": 2, "0": 3, "4294967295": 4, "": 5, "1": 6}',
  '[{"a": 1, "b": 2}, {"a": 3, "b": 4}, {"b": 5, "a": 6}, {"a": 7, "a": 8}, {"\\u0061": 9}]',
  ' [\t[[], {}],\r\n[[["a string that is long enough to be a slice"]]]] ',
  '12',
];

export const words = String.raw`{ } [ ] , : " "a" "a": \ \u \u00e9 \ud800 - + . e E 0 1 null true [] {} 1, "toJSON"`.split(' ');

const STRING = /"(?:[^"\\\0-\x1f]|\\["\\/bfnrt]|\\u[\da-fA-F]{4})*"/g;
const SCALAR = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?|true|false|null/g;
const CONTAINER = /\[(?:[SV](?:,[SV])*)?\]|\{(?:S:[SV](?:,S:[SV])*)?\}/g;

/** A second opinion, which rewrites strings to S and other values to V until one is left. */
function isJson(text) {
  if (/[SV]/.test(text.replace(STRING, ''))) return false;
  let rest = text.replace(STRING, 'S').replace(SCALAR, 'V').replace(/[ \t\n\r]/g, '');
  for (let before; before !== rest; ) [before, rest] = [rest, rest.replace(CONTAINER, 'V')];
  return rest === 'S' || rest === 'V';
}

export function check(text) {
  const value = unlessRefused(() => JSON.parse(text));
  expectSame(value !== undefined, isJson(text), 'the grammar decides what is accepted');
  if (value === undefined) return false;
  const written = JSON.stringify(value);
  const keep = (_, member) => member;
  expectSame(written.isWellFormed(), true, 'no lone surrogate is written');
  expectSame(JSON.stringify(JSON.parse(written)), written, 'what is written reads back');
  expectSame(JSON.stringify(JSON.parse(JSON.stringify(value, null, 2))), written, 'indenting changes nothing');
  expectSame(JSON.stringify(JSON.parse(text, keep), keep), written, 'a reviver and a replacer see all');
  if (typeof value === 'number') expectSame(value, Number(text), 'a number is read as Number reads it');
  return true;
}
