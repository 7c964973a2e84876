// @ts-check
'use strict';
// The operations that move bytes between a file and memory. `drive.js` says how they run.

const { A_VIEW, TEXT_OR_VIEW, asBytes, checkMutable, findEncoding, joinBytes } = require('host/encodings');
const { checkInteger, checkType, invalidType, invalidValue, outOfRange } = require('host/validate');
const { checkNotAborted, encodeName, isUtf8, toBuffer, toData, toDescriptor } = require('node/fs/arguments');
const { toFile, toFlags, toMode, toOptions } = require('node/fs/arguments');

/** @typedef {Generator<unknown[], any, any>} Operation */

const LARGEST_WRITE = 2 ** 31 - 1;

/**
 * `undefined` means the file's own position. A BigInt goes to the system as its digits.
 * @param {any} position
 * @param {number} length
 */
function toReadPosition(position, length) {
  if (position === null || position === undefined) return undefined;
  if (typeof position === 'number') return checkInteger(position, 'position', -1) < 0 ? undefined : position;
  if (typeof position !== 'bigint') throw invalidType('position', 'of type bigint or integer', position);
  const last = 2n ** 63n - 1n - BigInt(length);
  if (position < -1n || position > last) throw outOfRange('position', `>= -1 && <= ${last}`, position);
  return position < 0n ? undefined : `${position}`;
}

/** Node takes anything that is no position for the file's own. @param {any} position */
function toLoosePosition(position) {
  if (typeof position === 'bigint') return toReadPosition(position, 0);
  return Number.isSafeInteger(position) && position >= 0 ? position : undefined;
}

/** @type {(rest: any[]) => any[]} The offset, length and position, which may be given as a record. */
function spread(rest) {
  const [first] = rest;
  return typeof first === 'object' && first !== null ? [first.offset, first.length, first.position] : rest;
}

/** @type {(buffer: ArrayBufferView, start: number, count: number) => Uint8Array} */
function slice(buffer, start, count) {
  if (start > buffer.byteLength) throw outOfRange('offset', `<= ${buffer.byteLength}`, start);
  if (count < 0) throw outOfRange('length', '>= 0', count);
  if (start + count > buffer.byteLength) throw outOfRange('length', `<= ${buffer.byteLength - start}`, count);
  return asBytes(buffer).subarray(start, start + count);
}

/** @param {unknown} buffers */
function checkViews(buffers) {
  if (!Array.isArray(buffers) || !buffers.every(ArrayBuffer.isView)) {
    throw invalidType('buffers', 'an ArrayBufferView[]', buffers);
  }
}

// `read`, `write` and their vector forms give the count and the buffer.

/** @type {(fd: unknown, buffer?: any, ...rest: any[]) => Operation} */
function* read(fd, buffer, ...rest) {
  const descriptor = toDescriptor(fd);
  if (!ArrayBuffer.isView(buffer) && rest.length === 0) {
    if (buffer !== undefined && buffer !== null) checkType(buffer, 'options', 'object');
    rest = [buffer];
    buffer = buffer?.buffer === undefined ? toBuffer(new ArrayBuffer(16384)) : (buffer.buffer ?? buffer);
  }
  if (!ArrayBuffer.isView(buffer)) throw invalidType('buffer', A_VIEW, buffer);
  const isOffset = Number.isInteger(rest[0]);
  if (rest.length === 1 && rest[0] !== undefined && rest[0] !== null && !isOffset)
    checkType(rest[0], 'options', 'object');
  const [offset, length, position] = spread(rest);
  const start = checkInteger(offset ?? 0, 'offset');
  const count = Math.trunc(Number(length ?? buffer.byteLength - start)) || 0;
  const place = toReadPosition(position, Math.max(Math.min(count, buffer.byteLength), 0));
  if (count === 0) return [0, buffer];
  if (buffer.byteLength === 0) throw invalidValue('buffer', buffer, 'is empty and cannot be written');
  const part = slice(buffer, start, count);
  checkMutable(part);
  const bytes = new Uint8Array(yield ['read', descriptor, count, place]);
  part.set(bytes);
  return [bytes.length, buffer];
}

/** @type {(fd: unknown, data: any, ...rest: any[]) => Operation} */
function* write(fd, data, ...rest) {
  const descriptor = toDescriptor(fd);
  if (!ArrayBuffer.isView(data)) {
    if (typeof data !== 'string') throw invalidType('buffer', TEXT_OR_VIEW, data);
    const encoding = findEncoding(rest[1]);
    if (encoding === 'hex' && data.length % 2 !== 0) {
      throw invalidValue('encoding', rest[1], `is invalid for data of length ${data.length}`);
    }
    return [yield ['write', descriptor, toData(data, encoding), toLoosePosition(rest[0])], data];
  }
  const [offset, length, position] = spread(rest);
  const start = checkInteger(offset ?? 0, 'offset');
  const part = slice(data, start, typeof length === 'number' ? length : Math.max(data.byteLength - start, 0));
  checkInteger(typeof length === 'number' ? length : part.length, 'length', 0, LARGEST_WRITE);
  return [yield ['write', descriptor, part, toLoosePosition(position)], data];
}

/** @type {(fd: unknown, buffers: ArrayBufferView[], position?: unknown) => Operation} */
function* readv(fd, buffers, position) {
  const descriptor = toDescriptor(fd);
  checkViews(buffers);
  for (const buffer of buffers) checkMutable(buffer);
  const room = buffers.reduce((sum, buffer) => sum + buffer.byteLength, 0);
  const bytes = new Uint8Array(yield ['read', descriptor, room, toLoosePosition(position)]);
  let at = 0;
  for (const buffer of buffers) asBytes(buffer).set(bytes.subarray(at, (at += buffer.byteLength)));
  return [bytes.length, buffers];
}

/** @type {(fd: unknown, buffers: ArrayBufferView[], position?: unknown) => Operation} */
function* writev(fd, buffers, position) {
  const descriptor = toDescriptor(fd);
  checkViews(buffers);
  return [yield ['write', descriptor, joinBytes(buffers.map(asBytes)), toLoosePosition(position)], buffers];
}

/**
 * Serves the option `buffer` of `readFile`.
 * @param {any} given A view, or a function that makes one for a size.
 * @param {Uint8Array} bytes
 */
function copyInto(given, bytes) {
  const target = typeof given === 'function' ? given(bytes.length) : given;
  if (!ArrayBuffer.isView(target)) throw invalidType('options.buffer', A_VIEW, target);
  if (target.byteLength < bytes.length) {
    throw invalidValue('options.buffer', target.byteLength, `is too small for a file of ${bytes.length} bytes`);
  }
  asBytes(target).set(bytes);
  return toBuffer(target.buffer, target.byteOffset, bytes.length);
}

/** @type {(file: unknown, options?: unknown) => Operation} */
function* readFile(file, given) {
  const options = toOptions(given);
  const { buffer, encoding } = options;
  const isText = buffer === undefined && isUtf8(encoding);
  const call = ['readFile', toFile(file), isText, toFlags(options.flag ?? 'r'), 0o666];
  checkNotAborted(options);
  const contents = yield call;
  checkNotAborted(options);
  if (buffer === undefined) return isText ? contents : encodeName(contents, encoding || 'buffer');
  const filled = copyInto(buffer, new Uint8Array(contents));
  return encoding && encoding !== 'buffer' ? filled.toString(encoding) : filled;
}

/** @type {(file: unknown, data: unknown, options: unknown, usualFlag: string) => Operation} */
function* writeWhole(file, data, given, usualFlag) {
  const options = toOptions(given);
  const flush = options.flush ?? false;
  checkType(flush, 'options.flush', 'boolean');
  const bytes = toData(data, options.encoding);
  const target = toFile(file);
  const opening = [toFlags(options.flag || usualFlag), toMode(options.mode ?? 0o666)];
  checkNotAborted(options);
  const fd = flush && typeof target !== 'number' ? yield ['open', target, ...opening] : target;
  try {
    yield ['writeFile', fd, bytes, ...opening];
    if (flush) yield ['fsync', fd];
  } finally {
    if (fd !== target) yield ['close', fd];
  }
  checkNotAborted(options);
}

/** @type {(file: unknown, data: unknown, options?: unknown) => Operation} */
const writeFile = (file, data, options) => writeWhole(file, data, options, 'w');

/** @type {typeof writeFile} */
const appendFile = (file, data, options) => writeWhole(file, data, options, 'a');

module.exports = { appendFile, read, readFile, readv, write, writeFile, writev };
