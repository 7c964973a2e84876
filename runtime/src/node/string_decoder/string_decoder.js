'use strict';
// The `string_decoder` module.

const { Buffer } = require('buffer');
const { A_VIEW, asBytes, requireEncoding } = require('host/encodings');
const { invalidType } = require('host/validate');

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
  utf16le(bytes) {
    const odd = bytes.length % 2;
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
  const bytes = this[HELD].length > 0 ? Buffer.concat([this[HELD], asBytes(buf)]) : asBytes(buf);
  const end = bytes.length - (UNFINISHED[this.encoding]?.(bytes) ?? 0);
  this[HELD] = end === bytes.length ? NOTHING : Buffer.from(bytes.subarray(end));
  return Buffer.prototype.toString.call(bytes, this.encoding, 0, end);
};

StringDecoder.prototype.end = function (buf) {
  const text = (buf === undefined ? '' : this.write(buf)) + this[HELD].toString(this.encoding);
  this[HELD] = NOTHING;
  return text;
};

module.exports = { StringDecoder };
