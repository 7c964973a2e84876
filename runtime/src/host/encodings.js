'use strict';
// The names of `Buffer`'s encodings, and the ways to see any binary data as bytes.

const { codedError } = require('host/validate');

const NAMES = {
  __proto__: null,
  utf8: 'utf8',
  'utf-8': 'utf8',
  utf16le: 'utf16le',
  'utf-16le': 'utf16le',
  ucs2: 'utf16le',
  'ucs-2': 'utf16le',
  latin1: 'latin1',
  binary: 'latin1',
  ascii: 'ascii',
  base64: 'base64',
  base64url: 'base64url',
  hex: 'hex',
};

/** The usual name of an encoding, or `undefined` if there is none such. */
const findEncoding = (name) => NAMES[name] ?? NAMES[`${name}`.toLowerCase()];

function requireEncoding(name) {
  const encoding = findEncoding(name);
  if (encoding === undefined) throw codedError(TypeError, 'ERR_UNKNOWN_ENCODING', `Unknown encoding: ${name}`);
  return encoding;
}

const { checkMutable, isRawBuffer } = natives;
const isBinary = (value) => ArrayBuffer.isView(value) || isRawBuffer(value);

/** A plain `Uint8Array` over the memory of a buffer or a view. */
function asBytes(data) {
  return ArrayBuffer.isView(data)
    ? new Uint8Array(data.buffer, data.byteOffset, data.byteLength)
    : new Uint8Array(data);
}

/** A new `Uint8Array` with the bytes of several. */
function joinBytes(parts) {
  const whole = new Uint8Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

// These follow "must be" in an error.
const A_VIEW = 'an instance of Buffer, TypedArray, or DataView';
const TEXT_OR_VIEW = `of type string or ${A_VIEW}`;

module.exports = {
  A_VIEW,
  TEXT_OR_VIEW,
  asBytes,
  checkMutable,
  findEncoding,
  isBinary,
  isRawBuffer,
  joinBytes,
  requireEncoding,
};
