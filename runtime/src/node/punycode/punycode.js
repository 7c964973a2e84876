// @ts-check
'use strict';
// The `punycode` module: https://www.rfc-editor.org/rfc/rfc3492

// As in Node, a package's use draws no warning, since the user cannot mend it.
const caller = `${new Error().stack}`.split('\n').find((line) => /^ +at (?!.*node:).*:\d+/.test(line));
if (caller !== undefined && !caller.includes('node_modules')) {
  const message = 'The `punycode` module is deprecated. Please use a userland alternative instead.';
  require('host/loop').emitWarning(message, 'DeprecationWarning', 'DEP0040');
}

const BASE = 36;
const FIRST_CODE = 0x80;
const FIRST_BIAS = 72;
const LARGEST = 2 ** 31 - 1;
const DIGITS = 'abcdefghijklmnopqrstuvwxyz0123456789';

/** @param {number} number */
function checked(number) {
  if (number > LARGEST) throw new RangeError('Overflow: input needs wider integers to process');
  return number;
}

/** The least value of a digit that is not a number's last. @type {(place: number, bias: number) => number} */
const threshold = (place, bias) => Math.min(Math.max(BASE * (place + 1) - bias, 1), 26);

/** @type {(delta: number, count: number, isFirst: boolean) => number} */
function nextBias(delta, count, isFirst) {
  let rest = Math.floor(delta / (isFirst ? 700 : 2));
  rest += Math.floor(rest / count);
  let bias = 0;
  for (; rest > 455; bias += BASE) rest = Math.floor(rest / 35);
  return bias + Math.floor((BASE * rest) / (rest + 38));
}

const ucs2 = {
  /** @param {string} text */
  decode: (text) => Array.from(text, (character) => /** @type {number} */ (character.codePointAt(0))),
  /** @param {number[]} codes */
  encode: (codes) => Array.from(codes, (code) => String.fromCodePoint(code)).join(''),
};

/** @param {string} text */
function decode(text) {
  const plainLength = Math.max(text.lastIndexOf('-'), 0);
  const codes = ucs2.decode(text.slice(0, plainLength));
  if (codes.some((code) => code >= FIRST_CODE)) throw new RangeError('Illegal input >= 0x80 (not a basic code point)');
  let code = FIRST_CODE;
  let bias = FIRST_BIAS;
  let index = 0;
  for (let at = plainLength && plainLength + 1; at < text.length; index++) {
    const before = index;
    for (let place = 0, weight = 1; ; place++) {
      const digit = text.charCodeAt(at) < FIRST_CODE ? DIGITS.indexOf(text[at++].toLowerCase()) : -1;
      if (digit < 0) throw new RangeError('Invalid input');
      index = checked(index + digit * weight);
      if (digit < threshold(place, bias)) break;
      weight = checked(weight * (BASE - threshold(place, bias)));
    }
    const count = codes.length + 1;
    bias = nextBias(index - before, count, before === 0);
    code = checked(code + Math.floor(index / count));
    index %= count;
    codes.splice(index, 0, code);
  }
  return ucs2.encode(codes);
}

/** @type {(number: number, bias: number) => string} */
function spell(number, bias) {
  let digits = '';
  for (let place = 0; number >= threshold(place, bias); place++) {
    const least = threshold(place, bias);
    digits += DIGITS[least + ((number - least) % (BASE - least))];
    number = Math.floor((number - least) / (BASE - least));
  }
  return digits + DIGITS[number];
}

/** @param {string} text */
function encode(text) {
  const codes = ucs2.decode(text);
  const plain = codes.filter((code) => code < FIRST_CODE);
  let output = plain.length > 0 ? `${ucs2.encode(plain)}-` : '';
  let count = plain.length;
  let bias = FIRST_BIAS;
  let delta = 0;
  let reached = FIRST_CODE;
  for (const wanted of new Set(codes.filter((code) => code >= FIRST_CODE).sort((left, right) => left - right))) {
    delta = checked(delta + (wanted - reached) * (count + 1));
    for (const code of codes) {
      if (code < wanted) delta = checked(delta + 1);
      if (code !== wanted) continue;
      output += spell(delta, bias);
      bias = nextBias(delta, count + 1, count === plain.length);
      delta = 0;
      count++;
    }
    delta++;
    reached = wanted + 1;
  }
  return output;
}

/**
 * Converts each label of a domain, or of the domain of a mail address.
 * @type {(text: string, convert: (label: string) => string) => string}
 */
function mapLabels(text, convert) {
  const start = text.indexOf('@') + 1;
  return (
    text.slice(0, start) +
    text
      .slice(start)
      .split(/[.\u3002\uff0e\uff61]/)
      .map(convert)
      .join('.')
  );
}

/** @param {string} text */
const toASCII = (text) => mapLabels(text, (label) => (/[\u0080-\uffff]/.test(label) ? `xn--${encode(label)}` : label));

/** @param {string} text */
const toUnicode = (text) =>
  mapLabels(text, (label) => (label.startsWith('xn--') ? decode(label.slice(4).toLowerCase()) : label));

module.exports = { version: '2.1.0', ucs2, decode, encode, toASCII, toUnicode };
