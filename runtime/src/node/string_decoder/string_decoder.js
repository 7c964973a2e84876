'use strict';
// The `string_decoder` module.

const { Buffer } = require('buffer');
const { A_VIEW, asBytes, requireEncoding } = require('host/encodings');
const { codedError, invalidType } = require('host/validate');

const HELD = Symbol('held');
const NOTHING = Buffer.alloc(0);

/** For each encoding, how many of the last bytes must wait for more. */
const UNFINISHED = {
  utf8(bytes) {
    for (let count = 1; count <= 3 && count <= bytes.length; count++) {
      const byte = bytes[bytes.length - count];
      if (byte >> 6 === 0b10) continue;
      const needed = Math.clz32(~byte << 24);
      return needed > count && needed <= 4 ? count : 0;
    }
    return 0;
  },
  utf16le(bytes, heldCount) {
    const odd = bytes.length % 2;
    // Half a pair waits with an odd byte only if it was waiting already.
    if (odd === 1 && (heldCount < 2 || bytes.length > 3)) return 1;
    return (bytes[bytes.length - odd - 1] & 0xfc) === 0xd8 ? odd + 2 : odd;
  },
  base64: (bytes) => bytes.length % 3,
  base64url: (bytes) => bytes.length % 3,
};

// Packages inherit from it with `StringDecoder.call(this)`, which a class would refuse.
function StringDecoder(encoding) {
  this.encoding = requireEncoding(encoding || 'utf8');
  Object.defineProperty(this, HELD, { value: NOTHING, writable: true });
}

StringDecoder.prototype.write = function (buf) {
  if (typeof buf === 'string') return buf;
  if (!ArrayBuffer.isView(buf)) throw invalidType('buf', A_VIEW, buf);
  if (!this[HELD]) throw codedError(TypeError, 'ERR_INVALID_THIS', 'Value of "this" must be of type StringDecoder');
  const bytes = this[HELD].length > 0 ? Buffer.concat([this[HELD], asBytes(buf)]) : asBytes(buf);
  const end = bytes.length - (UNFINISHED[this.encoding]?.(bytes, this[HELD].length) ?? 0);
  this[HELD] = end === bytes.length ? NOTHING : Buffer.from(bytes.subarray(end));
  return Buffer.prototype.toString.call(bytes, this.encoding, 0, end);
};

StringDecoder.prototype.end = function (buf) {
  const text = (buf === undefined ? '' : this.write(buf)) + this[HELD].toString(this.encoding);
  this[HELD] = NOTHING;
  return text;
};

// Old packages that inherit from it use these.
StringDecoder.prototype.text = function (buf, offset) {
  this[HELD] = NOTHING;
  return this.write(buf.slice(offset));
};

/** The length of the character that the held bytes start. */
function wholeLength({ encoding, [HELD]: held }) {
  if (held.length === 0) return 0;
  if (encoding === 'utf8') return Math.clz32(~held[0] << 24);
  return encoding === 'utf16le' ? (held.length < 2 ? 2 : 4) : 3;
}

const GETTERS = {
  lastChar: (decoder) => Buffer.concat([decoder[HELD]], 4),
  lastNeed: (decoder) => wholeLength(decoder) - decoder[HELD].length,
  lastTotal: wholeLength,
};

for (const [name, read] of Object.entries(GETTERS)) {
  Object.defineProperty(StringDecoder.prototype, name, {
    get() {
      return this[HELD] && read(this);
    },
    set(value) {
      Object.defineProperty(this, name, { value, writable: true, enumerable: true, configurable: true });
    },
    configurable: true,
  });
}

module.exports = { StringDecoder };
