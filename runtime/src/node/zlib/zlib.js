// @ts-check
'use strict';
// The `zlib` module: for each format, a class of streams, a function with a callback, and one that blocks.

const { Buffer } = require('buffer');
const { TEXT_OR_VIEW, isBinary, isRawBuffer } = require('host/encodings');
const { assignLazily, later } = require('host/lazy');
const { checkInteger, checkType, invalidType } = require('host/validate');
const { codes, constants } = require('node/zlib/constants');
const { MODES, crc32 } = require('web/compression/codec');

const CLASSES = {
  Deflate: MODES.DEFLATE,
  Inflate: MODES.INFLATE,
  Gzip: MODES.GZIP,
  Gunzip: MODES.GUNZIP,
  DeflateRaw: MODES.DEFLATERAW,
  InflateRaw: MODES.INFLATERAW,
  Unzip: MODES.UNZIP,
  BrotliCompress: MODES.BROTLI_ENCODE,
  BrotliDecompress: MODES.BROTLI_DECODE,
  ZstdCompress: MODES.ZSTD_COMPRESS,
  ZstdDecompress: MODES.ZSTD_DECOMPRESS,
};

/** @param {any} data */
function viewOf(data) {
  if (typeof data === 'string' || isRawBuffer(data)) return Buffer.from(data);
  if (isBinary(data)) return data;
  throw invalidType('buffer', 'of type string or an instance of Buffer, TypedArray, DataView, or ArrayBuffer', data);
}

/** @type {(engine: any, buffer: unknown) => unknown} */
const resultOf = (engine, buffer) => (engine._info ? { buffer, engine } : buffer);

/** @type {(engine: any, data: unknown, callback: Function) => void} */
function collect(engine, data, callback) {
  checkType(callback, 'callback', 'function');
  /** @type {Uint8Array[]} */
  const pieces = [];
  let length = 0;
  engine.on('data', (/** @type {Uint8Array} */ piece) => {
    pieces.push(piece);
    length += piece.length;
    if (length > engine._maxOutputLength) engine.destroy(require('node/zlib/engine').tooLarge(engine));
  });
  engine.on('error', (/** @type {unknown} */ error) => callback(error));
  engine.on('end', () => {
    engine.close();
    callback(null, resultOf(engine, pieces.length === 1 ? pieces[0] : Buffer.concat(pieces, length)));
  });
  engine.end(isRawBuffer(data) ? Buffer.from(data) : data);
}

/** @type {(data: unknown, value?: number) => number} */
exports.crc32 = function (data, value = 0) {
  if (typeof data !== 'string' && !ArrayBuffer.isView(data)) throw invalidType('data', TEXT_OR_VIEW, data);
  return crc32(data, checkInteger(value, 'value', 0, 2 ** 32 - 1));
};

let hasWarned = false;

/** @param {string} name */
function warnOfMissingNew(name) {
  if (hasWarned) return;
  hasWarned = true;
  const message = `Instantiating ${name} without the 'new' keyword has been deprecated.`;
  require('host/loop').emitWarning(message, 'DeprecationWarning', 'DEP0184');
}

/** @type {(name: string, value: Function) => void} */
const exportNamed = (name, value) =>
  void Reflect.set(exports, name, Object.defineProperty(value, 'name', { value: name }));

/** @type {(name: string, mode: number) => Function} */
function createClass(name, mode) {
  const { Zlib, ZlibBase } = require('node/zlib/engine');
  const Base = mode <= MODES.UNZIP ? Zlib : ZlibBase;
  /**
   * @this {any}
   * @param {unknown} options
   * @returns {any}
   */
  function Class(options) {
    if (!(this instanceof Class)) {
      warnOfMissingNew(name);
      return Reflect.construct(Class, [options]);
    }
    Base.call(this, options, mode);
  }
  require('node/stream/lifecycle').inherit(Class, Base);
  return Object.defineProperty(Class, 'name', { value: name });
}

for (const [name, mode] of Object.entries(CLASSES)) {
  /** @type {Function | undefined} */
  let made;
  const theClass = later(() => (made ??= createClass(name, mode)));
  /** @type {(options: unknown) => any} */
  const create = (options) => Reflect.construct(theClass(), [options]);
  assignLazily(exports, { [name]: theClass });
  exportNamed(`create${name}`, create);

  const verb = name[0].toLowerCase() + name.slice(1);
  /** @type {(data: unknown, options: any, callback: Function) => void} */
  const withCallback = (data, options, callback) =>
    typeof options === 'function'
      ? collect(create(undefined), data, options)
      : collect(create(options), data, callback);
  exportNamed(verb, withCallback);
  exportNamed(`${verb}Sync`, (/** @type {unknown} */ data, /** @type {unknown} */ options) => {
    const engine = create(options);
    return resultOf(engine, require('node/zlib/engine').processNow(engine, viewOf(data), engine._finishFlushFlag));
  });
}

Object.defineProperties(exports, {
  constants: { value: constants, enumerable: true },
  codes: { value: codes, enumerable: true },
});
// Old programs read the constants from the module itself.
for (const name in constants) {
  if (!name.startsWith('BROTLI')) Object.defineProperty(exports, name, { value: constants[name] });
}
