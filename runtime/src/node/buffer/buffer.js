'use strict';
// The `buffer` module. No two buffers share a pool, and none holds stale memory.

const { A_VIEW, asBytes, findEncoding, isBinary, isRawBuffer, requireEncoding } = require('host/encodings');
const { later } = require('host/lazy');
const {
  checkInteger,
  checkType,
  codedError,
  invalidType,
  invalidValue,
  missingArguments,
  outOfRange,
} = require('host/validate');

const MAX_LENGTH = Number.MAX_SAFE_INTEGER;
const MAX_STRING_LENGTH = 2 ** 29 - 24;
const BYTES = 'an instance of Buffer or Uint8Array';
const { fill: fillBytes, indexOf: indexOfByte, lastIndexOf: lastIndexOfByte, subarray } = Uint8Array.prototype;

// What really constructs buffers, since `Buffer` itself may be called without `new`.
class Bytes extends Uint8Array {}

// These see the real kind and length, also of an array from another realm or with properties of its own.
const [tagOf, lengthOf] = [Symbol.toStringTag, 'length'].map(
  (key) => Object.getOwnPropertyDescriptor(Object.getPrototypeOf(Uint8Array.prototype), key).get,
);
const isBytes = (value) => tagOf.call(value) === 'Uint8Array';

let hasWarned = false;
let mostShownBytes = 50;

const warnsOfPackages = () => require('host/flags').isOn('pending-deprecation');

function Buffer(value, encodingOrOffset, length) {
  if (!hasWarned && (!/[\\/]node_modules[\\/]/.test(natives.callerFile()) || warnsOfPackages())) {
    hasWarned = true;
    const message =
      'Buffer() is deprecated due to security and usability issues. ' +
      'Please use the Buffer.alloc(), Buffer.allocUnsafe(), or Buffer.from() methods instead.';
    require('host/loop').emitWarning(message, 'DeprecationWarning', 'DEP0005');
  }
  if (typeof value !== 'number') return from(value, encodingOrOffset, length);
  if (typeof encodingOrOffset === 'string') throw invalidType('string', 'of type string', value);
  return alloc(value);
}

Object.setPrototypeOf(Buffer, Uint8Array);
Buffer.prototype = Bytes.prototype;
Buffer.prototype.constructor = Buffer;
Object.defineProperty(Buffer, Symbol.species, { value: Bytes, configurable: true });

function outside(name) {
  const message = name ? `"${name}" is outside of buffer bounds` : 'Attempt to access memory outside buffer bounds';
  return codedError(RangeError, 'ERR_BUFFER_OUT_OF_BOUNDS', message);
}

function checkBytes(value, name) {
  if (!isBytes(value)) throw invalidType(name, BYTES, value);
}

const encodingOf = (name) => (name === undefined || name === null || name === '' ? 'utf8' : requireEncoding(name));
const encode = (text, encoding, room) => new Bytes(natives.encode(text, encodingOf(encoding), room));
const whole = (value) => Math.trunc(value) || 0;
const clamp = (value, length) => Math.min(Math.max(whole(value), 0), length);

function alloc(size, filling, encoding) {
  checkType(size, 'size', 'number');
  if (!(size >= 0 && size <= MAX_LENGTH)) throw outOfRange('size', `>= 0 && <= ${MAX_LENGTH}`, size);
  const buffer = new Bytes(size);
  return filling === undefined || size === 0 ? buffer : buffer.fill(filling, 0, buffer.length, encoding);
}

function over(memory, offset, length) {
  const start = whole(offset);
  if (start > memory.byteLength) throw outside('offset');
  if (length === undefined) return new Bytes(memory, start);
  const count = Math.max(whole(length), 0);
  if (count > memory.byteLength - start) throw outside('length');
  return new Bytes(memory, start, count);
}

function copyOf(list) {
  const buffer = new Bytes(typeof list.length === 'number' && list.length > 0 ? list.length : 0);
  if (buffer.length > 0) buffer.set(list);
  return buffer;
}

function from(value, encodingOrOffset, length) {
  if (typeof value === 'string') return encode(value, typeof encodingOrOffset === 'string' ? encodingOrOffset : 'utf8');
  if (typeof value === 'object' && value !== null) {
    if (isRawBuffer(value)) return over(value, encodingOrOffset, length);
    const inner = value.valueOf?.();
    if (inner && inner !== value && (typeof inner === 'string' || typeof inner === 'object')) {
      return from(inner, encodingOrOffset, length);
    }
    if (value.length !== undefined || isRawBuffer(value.buffer)) return copyOf(value);
    if (value.type === 'Buffer' && Array.isArray(value.data)) return copyOf(value.data);
    const text = value[Symbol.toPrimitive]?.('string');
    if (typeof text === 'string') return from(text, encodingOrOffset);
  }
  const expected = 'of type string or an instance of Buffer, ArrayBuffer, or Array or an Array-like Object';
  const message = `The first argument must be ${expected}. Received ${require('host/validate').describe(value)}`;
  throw codedError(TypeError, 'ERR_INVALID_ARG_TYPE', message);
}

Object.assign(Buffer, {
  poolSize: 8192,
  from,
  alloc,
  allocUnsafe: (size) => alloc(size),
  allocUnsafeSlow: (size) => alloc(size),
  of: (...bytes) => copyOf(bytes),
  isBuffer: (value) => value instanceof Buffer,
  isEncoding: (name) => typeof name === 'string' && findEncoding(name) !== undefined,

  copyBytesFrom(view, offset = 0, length = view?.length) {
    if (!ArrayBuffer.isView(view) || view instanceof DataView)
      throw invalidType('view', 'an instance of TypedArray', view);
    return copyOf(asBytes(view.subarray(checkInteger(offset, 'offset'), offset + checkInteger(length, 'length'))));
  },

  compare(buf1, buf2) {
    checkBytes(buf1, 'buf1');
    checkBytes(buf2, 'buf2');
    return natives.compare(buf1, buf2);
  },

  concat(list, length) {
    if (!Array.isArray(list)) throw invalidType('list', 'an instance of Array', list);
    if (list.length === 0) return new Bytes(0);
    let total = 0;
    for (let index = 0; index < list.length; index++) {
      if (!isBytes(list[index])) throw invalidType(`list[${index}]`, BYTES, list[index]);
      total += lengthOf.call(list[index]);
    }
    const joined = new Bytes(length === undefined ? total : checkInteger(length, 'length', 0, MAX_LENGTH));
    let at = 0;
    for (const part of list) {
      const count = lengthOf.call(part);
      const room = joined.length - at;
      joined.set(count > room ? subarray.call(part, 0, room) : part, at);
      if (count >= room) break;
      at += count;
    }
    return joined;
  },

  byteLength(text, encoding) {
    if (typeof text !== 'string') {
      if (isBinary(text)) return text.byteLength;
      throw invalidType('string', 'of type string or an instance of Buffer or ArrayBuffer', text);
    }
    switch (encoding && findEncoding(encoding)) {
      case 'latin1':
      case 'ascii':
        return text.length;
      case 'utf16le':
        return text.length * 2;
      case 'hex':
        return text.length >>> 1;
      case 'base64':
      case 'base64url':
        return ((text.length - (text.endsWith('==') ? 2 : text.endsWith('=') ? 1 : 0)) * 3) >>> 2;
      default:
        return natives.utf8Length(text);
    }
  },
});

function search(buffer, value, offset, encoding, isBackward) {
  if (!ArrayBuffer.isView(buffer)) throw invalidType('buffer', A_VIEW, buffer);
  if (typeof offset === 'string') [offset, encoding] = [undefined, offset];
  let start = Math.trunc(offset);
  if (Number.isNaN(start)) start = isBackward ? buffer.length : 0;
  if (typeof value === 'number') return (isBackward ? lastIndexOfByte : indexOfByte).call(buffer, value & 255, start);
  const needle = typeof value === 'string' ? encode(value, encoding) : value;
  if (!isBytes(needle)) throw invalidType('value', `one of type number or string or ${BYTES}`, value);
  if (start < 0) start += buffer.length;
  if (start < 0 && isBackward && needle.length > 0) return -1;
  const find =
    encoding !== undefined && findEncoding(encoding) === 'utf16le' && needle.length > 0 ? findUnits : natives.find;
  return find(buffer, needle, clamp(start, buffer.length), isBackward);
}

/** A search for whole code units of two bytes. */
function findUnits(buffer, needle, start, isBackward) {
  if (needle.length < 2) return -1;
  const units = subarray.call(needle, 0, needle.length - (needle.length % 2));
  let at = start - (start % 2);
  while ((at = natives.find(buffer, units, at, isBackward)) % 2 === 1) at += isBackward ? -1 : 1;
  return at;
}

function swap(buffer, size) {
  if (buffer.length % size !== 0) {
    throw codedError(RangeError, 'ERR_INVALID_BUFFER_SIZE', `Buffer size must be a multiple of ${size * 8}-bits`);
  }
  for (let start = 0; start < buffer.length; start += size) {
    for (let low = start, high = start + size - 1; low < high; low++, high--) {
      const byte = buffer[low];
      buffer[low] = buffer[high];
      buffer[high] = byte;
    }
  }
  return buffer;
}

function copyPosition(value, name) {
  const position = Number.isFinite(+value) ? Math.floor(value) : 0;
  if (position < 0) throw outOfRange(name, '>= 0', position);
  return position;
}

const methods = Object.assign(Buffer.prototype, {
  toString(encoding, start, end) {
    const { length } = this;
    const name = encoding === undefined ? 'utf8' : requireEncoding(encoding);
    return natives.decode(this, name, clamp(start, length), end === undefined ? length : clamp(end, length));
  },

  toJSON() {
    return { type: 'Buffer', data: Array.from(this) };
  },

  write(text, offset, length, encoding) {
    if (typeof offset === 'string' && length === undefined) [offset, encoding] = [0, offset];
    else if (typeof length === 'string') [length, encoding] = [undefined, length];
    const start = offset === undefined ? 0 : checkInteger(offset, 'offset', 0, this.length);
    const room = length === undefined ? this.length : checkInteger(length, 'length', 0, this.length);
    if (typeof text !== 'string') throw codedError(TypeError, 'ERR_INVALID_ARG_TYPE', 'argument must be a string');
    return natives.write(text, encodingOf(encoding), this, start, room);
  },

  fill(value, offset = 0, end = this.length, encoding = undefined) {
    if (typeof value === 'string' && typeof offset === 'string') [offset, end, encoding] = [0, this.length, offset];
    else if (typeof value === 'string' && typeof end === 'string') [end, encoding] = [this.length, end];
    checkInteger(offset, 'offset', 0, MAX_LENGTH);
    checkInteger(end, 'end', 0, this.length);
    if (typeof value === 'string' && encoding !== undefined && encoding !== null) {
      checkType(encoding, 'encoding', 'string');
      encodingOf(encoding);
    }
    if (value === '' || !(typeof value === 'string' || ArrayBuffer.isView(value)))
      return fillBytes.call(this, value, offset, end);
    const pattern = typeof value === 'string' ? encode(value, encoding, end - offset) : asBytes(value);
    if (offset >= end) return this;
    if (pattern.length === 0) throw invalidValue('value', value);
    const part = subarray.call(this, offset, end);
    part.set(pattern.subarray(0, part.length));
    for (let done = pattern.length; done < part.length; done *= 2) part.copyWithin(done, 0, done);
    return this;
  },

  copy(target, targetStart, sourceStart, sourceEnd = this.length) {
    if (!ArrayBuffer.isView(target)) throw invalidType('target', BYTES, target);
    const [at, start] = [copyPosition(targetStart, 'targetStart'), copyPosition(sourceStart, 'sourceStart')];
    if (start > this.length) throw outOfRange('sourceStart', `>= 0 && <= ${this.length}`, start);
    const count = Math.min(Math.min(copyPosition(sourceEnd, 'sourceEnd'), this.length) - start, target.byteLength - at);
    if (count <= 0) return 0;
    (target instanceof Uint8Array ? target : asBytes(target)).set(
      new Uint8Array(this.buffer, this.byteOffset + start, count),
      at,
    );
    return count;
  },

  equals(otherBuffer) {
    checkBytes(otherBuffer, 'otherBuffer');
    return this.length === otherBuffer.length && natives.compare(this, otherBuffer) === 0;
  },

  compare(target, targetStart = 0, targetEnd = target?.length, sourceStart = 0, sourceEnd = this.length) {
    checkBytes(target, 'target');
    const part = (bytes, name, start, end) =>
      subarray.call(
        bytes,
        checkInteger(start, `${name}Start`, 0, MAX_LENGTH),
        checkInteger(end, `${name}End`, 0, bytes.length),
      );
    return natives.compare(
      part(this, 'source', sourceStart, sourceEnd),
      part(target, 'target', targetStart, targetEnd),
    );
  },

  indexOf: function (value, offset, encoding) {
    return search(this, value, offset, encoding, false);
  },

  lastIndexOf: function (value, offset, encoding) {
    return search(this, value, offset, encoding, true);
  },

  includes: function (value, offset, encoding) {
    return search(this, value, offset, encoding, false) !== -1;
  },

  subarray(start, end) {
    const part = subarray.call(this, start, end);
    return part instanceof Bytes ? part : new Bytes(part.buffer, part.byteOffset, part.length);
  },

  slice(start, end) {
    return subarray.call(this, start, end);
  },

  swap16() {
    return swap(this, 2);
  },

  swap32() {
    return swap(this, 4);
  },

  swap64() {
    return swap(this, 8);
  },

  inspect(_depth, options, inspect = require('inspect').inspect) {
    const shown = Math.min(mostShownBytes, this.length);
    const rest = this.length - shown;
    let text = natives.decode(this, 'hex', 0, shown).replace(/..(?!$)/g, '$& ');
    if (rest > 0) text += ` ... ${rest} more byte${rest > 1 ? 's' : ''}`;
    const extras = natives.namedKeys(this).filter((key) => Object.prototype.propertyIsEnumerable.call(this, key));
    if (options && extras.length > 0) {
      const record = Object.fromEntries(extras.map((key) => [key, this[key]]));
      text += `${text ? ', ' : ''}${inspect(record, { ...options, breakLength: Infinity, compact: true }).slice(2, -2)}`;
    }
    return `<${this.constructor.name} ${text}>`;
  },
});

methods.toLocaleString = methods.toString;
methods[Symbol.for('nodejs.util.inspect.custom')] = methods.inspect;

for (const [name, usual] of Object.entries({ parent: 'buffer', offset: 'byteOffset' })) {
  Object.defineProperty(methods, name, {
    get() {
      return this instanceof Buffer ? this[usual] : undefined;
    },
    enumerable: true,
  });
}

const CHECKS_LENGTH = ['utf8', 'latin1', 'ascii'];

// Packages call these directly, although Node does not document them.
for (const name of ['utf8', 'ucs2', 'latin1', 'ascii', 'base64', 'base64url', 'hex']) {
  methods[`${name}Slice`] = function (start, end) {
    return methods.toString.call(this, name, start, end);
  };
  methods[`${name}Write`] = function (text, offset = 0, length = this.length - offset) {
    if (offset < 0 || offset > this.length) throw outside('offset');
    if (length < 0 || (length > this.length - offset && CHECKS_LENGTH.includes(name))) throw outside('length');
    return methods.write.call(this, text, offset, Math.min(length, this.length), name);
  };
}

require('node/buffer/numbers').defineNumberMethods(methods, outside);

function badCharacter(message) {
  return new (require('web/webidl/dom_exception').DOMException)(message, 'InvalidCharacterError');
}

function btoa(input) {
  if (arguments.length === 0) throw missingArguments('input');
  const text = `${input}`;
  if (/[\u0100-\uffff]/.test(text)) throw badCharacter('Invalid character');
  return encode(text, 'latin1').toString('base64');
}

function atob(input) {
  if (arguments.length === 0) throw missingArguments('input');
  const text = `${input}`;
  const decoded = natives.forgivingBase64(text);
  if (decoded !== undefined) return decoded;
  const hasOnlyDigits = /^[A-Za-z\d+/\t\n\f\r ]*$/.test(text);
  throw badCharacter(hasOnlyDigits ? 'The string to be decoded is not correctly encoded.' : 'Invalid character');
}

// For each encoding of text, the characters that it lacks.
const UNENCODABLE = { ascii: /[^\0-\x7f]/gu, latin1: /[^\0-\xff]/gu, utf8: /\p{Cs}/gu, utf16le: /\p{Cs}/gu };

function transcode(source, fromEncoding, toEncoding) {
  checkBytes(source, 'source');
  const [before, after] = [fromEncoding, toEncoding].map((name) => findEncoding(name || 'utf8'));
  if (!(before in UNENCODABLE && after in UNENCODABLE)) {
    const error = new Error('Unable to transcode Buffer [U_ILLEGAL_ARGUMENT_ERROR]');
    throw Object.assign(error, { code: 'U_ILLEGAL_ARGUMENT_ERROR', errno: 1 });
  }
  return encode(methods.toString.call(source, before).replace(UNENCODABLE[after], '?'), after);
}

function binary(input) {
  if (!isBinary(input)) throw invalidType('input', 'an instance of ArrayBuffer, Buffer, or TypedArray', input);
  return input;
}

Object.assign(exports, {
  Buffer,
  SlowBuffer: function SlowBuffer(size) {
    return alloc(size);
  },
  atob,
  btoa,
  constants: { MAX_LENGTH, MAX_STRING_LENGTH },
  isAscii: (input) => natives.isAscii(binary(input)),
  isUtf8: (input) => natives.isUtf8(binary(input)),
  kMaxLength: MAX_LENGTH,
  kStringMaxLength: MAX_STRING_LENGTH,
  transcode,
});

Object.defineProperty(exports, 'INSPECT_MAX_BYTES', {
  get: () => mostShownBytes,
  set(count) {
    checkType(count, 'INSPECT_MAX_BYTES', 'number');
    if (!(count >= 0)) throw outOfRange('INSPECT_MAX_BYTES', '>= 0', count);
    mostShownBytes = count;
  },
  enumerable: true,
  configurable: true,
});

exports.resolveObjectURL = (url) => require('web/blob/object_urls').resolveObjectURL(url);

for (const name of ['Blob', 'File']) {
  Object.defineProperty(exports, name, {
    get: later(() => require('web/blob/blob')[name]),
    enumerable: true,
    configurable: true,
  });
}
