'use strict';
// The kinds of argument that file operations take, checked and made ready for the system.

const { TEXT_OR_VIEW, findEncoding } = require('host/encodings');
const { constants } = require('node/fs/drive');
const { AbortError, checkInteger, checkSignal, invalidType, invalidValue } = require('host/validate');

const { O_APPEND, O_CREAT, O_EXCL, O_RDONLY, O_RDWR, O_SYNC, O_TRUNC, O_WRONLY } = constants;

const toBuffer = (...args) => require('buffer').Buffer.from(...args);

/** A string or bytes. */
function toPath(given, name = 'path') {
  const path = typeof given === 'object' && given?.href && given.protocol ? require('url').fileURLToPath(given) : given;
  const isText = typeof path === 'string';
  if (!isText && !(path instanceof Uint8Array))
    throw invalidType(name, 'of type string or an instance of Buffer or URL', path);
  if (path.includes(isText ? '\0' : 0))
    throw invalidValue(name, path, 'must be a string, Uint8Array, or URL without null bytes');
  return path;
}

function toTextPath(given, name) {
  const path = toPath(given, name);
  return typeof path === 'string' ? path : toBuffer(path).toString();
}

const toDescriptor = (fd) => checkInteger(fd, 'fd', 0, 2 ** 31 - 1);

/** A path, a descriptor or a `FileHandle`. */
function toFile(file) {
  const fd = file?.fd ?? file;
  return typeof fd === 'number' ? fd : toPath(file);
}

function toFlags(flags) {
  if (typeof flags === 'number') return checkInteger(flags, 'flags', -(2 ** 31), 2 ** 31 - 1);
  if (typeof flags !== 'string' || !/^(?:rs?|sr|wx?|xw|a[xs]?|[xs]a)\+?$/.test(flags))
    throw invalidValue('flags', flags);
  const bit = (letter, bits) => (flags.includes(letter) ? bits : 0);
  const access = flags.includes('+') ? O_RDWR : flags.includes('r') ? O_RDONLY : O_WRONLY;
  return access | bit('w', O_CREAT | O_TRUNC) | bit('a', O_CREAT | O_APPEND) | bit('x', O_EXCL) | bit('s', O_SYNC);
}

function toMode(mode) {
  if (typeof mode !== 'string') return checkInteger(mode, 'mode', 0, 2 ** 32 - 1);
  if (!/^[0-7]+$/.test(mode)) throw invalidValue('mode', mode, 'must be a 32-bit unsigned integer or an octal string');
  return toMode(parseInt(mode, 8));
}

/** The flags of `access` or `copyFile`. */
function toSmallMode(mode) {
  return checkInteger(typeof mode === 'number' ? Math.trunc(mode) : (mode ?? 0), 'mode', 0, 7);
}

function toSeconds(time, name = 'time') {
  if (time instanceof Date) return time.getTime() / 1000;
  const seconds = typeof time === 'string' ? Number(time) : time;
  if (!Number.isFinite(seconds)) throw invalidType(name, 'an instance of Date or an Time in seconds', time);
  return typeof time === 'number' && time < 0 ? Date.now() / 1000 : seconds;
}

/** A record of options, for which the name of an encoding may stand. */
function toOptions(given) {
  const options = typeof given === 'string' ? { encoding: given } : typeof given === 'function' ? {} : (given ?? {});
  if (typeof options !== 'object') throw invalidType('options', 'one of type string or object', given);
  const { encoding, signal } = options;
  if (encoding && encoding !== 'buffer' && !findEncoding(encoding))
    throw invalidValue('encoding', encoding, 'is invalid encoding');
  checkSignal(signal, 'options.signal');
  return options;
}

function checkNotAborted({ signal }) {
  if (signal?.aborted) throw new AbortError(signal);
}

const isUtf8 = (encoding) => findEncoding(encoding) === 'utf8';

/** A view, or a string that stands for its UTF-8. */
function toData(data, encoding, name = 'data') {
  if (typeof data === 'string') return !encoding || isUtf8(encoding) ? data : toBuffer(data, encoding);
  if (!ArrayBuffer.isView(data)) throw invalidType(name, TEXT_OR_VIEW, data);
  return data;
}

/** A name from the system, which is a string or an `ArrayBuffer`, in the encoding that was asked for. */
function encodeName(name, encoding) {
  if (typeof name === 'string' && (!encoding || isUtf8(encoding))) return name;
  return encoding === 'buffer' ? toBuffer(name) : toBuffer(name).toString(encoding || 'utf8');
}

module.exports = {
  checkNotAborted,
  encodeName,
  isUtf8,
  toBuffer,
  toData,
  toDescriptor,
  toFile,
  toFlags,
  toMode,
  toOptions,
  toPath,
  toSeconds,
  toSmallMode,
  toTextPath,
};
