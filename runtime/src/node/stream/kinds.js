// @ts-check
'use strict';
// What kind of stream a value is, and how far it has come. It may be Node's, the web's, or a package's look-alike.
//
// Where an answer can be null, that means that the value does not tell.

/** @typedef {(value: any) => boolean} Test */
/** @typedef {(value: any) => boolean | null} Question */

const DESTROYED = Symbol.for('nodejs.stream.destroyed');
const DISTURBED = Symbol.for('nodejs.stream.disturbed');
const ERRORED = Symbol.for('nodejs.stream.errored');
const READABLE = Symbol.for('nodejs.stream.readable');
const WRITABLE = Symbol.for('nodejs.stream.writable');

/** @type {(value: any, ...names: string[]) => boolean} */
const hasMethods = (value, ...names) => names.every((name) => typeof value?.[name] === 'function');

/** @type {Test} */
const isNodeStream = (value) =>
  Boolean(value?._readableState || value?._writableState) ||
  (typeof value?.on === 'function' && (typeof value.write === 'function' || typeof value.pipe === 'function'));

/** A `Writable` has a `pipe` too, which fails. @type {Test} */
const hasReadableSide = (value) =>
  typeof value?.pipe === 'function' &&
  typeof value.on === 'function' &&
  (!value._writableState || (Boolean(value._readableState) && value._readableState.readable !== false));

/** @type {Test} */
const hasWritableSide = (value) =>
  typeof value?.write === 'function' &&
  typeof value.on === 'function' &&
  (!value._readableState || value._writableState?.writable !== false);

/** @type {Test} */
const isWebReadable = (value) => !isNodeStream(value) && hasMethods(value, 'pipeThrough', 'getReader', 'cancel');
/** @type {Test} */
const isWebWritable = (value) => !isNodeStream(value) && hasMethods(value, 'getWriter', 'abort');
/** @type {Test} */
const isWebPair = (value) =>
  !isNodeStream(value) && typeof value?.readable === 'object' && typeof value.writable === 'object';
/** @type {Test} */
const isWebStream = (value) => isWebReadable(value) || isWebWritable(value) || isWebPair(value);

/** @type {Test} */
const isAsyncIterable = (value) => typeof value?.[Symbol.asyncIterator] === 'function';
/** @type {Test} */
const isIterable = (value) => isAsyncIterable(value) || typeof value?.[Symbol.iterator] === 'function';

/** @type {Test} */
const isServerResponse = (value) =>
  typeof value._closed === 'boolean' && typeof value._sent100 === 'boolean' && typeof value.setHeader === 'function';
/** @type {Test} */
const isServerRequest = (value) =>
  typeof value._consuming === 'boolean' && typeof value._dumped === 'boolean' && !isClientRequest(value.req);
/** @type {Test} */
const isClientRequest = (value) => typeof value?.setHeader === 'function' && typeof value.abort === 'function';

/** @type {Question} */
function isDestroyed(stream) {
  if (!isNodeStream(stream)) return null;
  return Boolean(stream.destroyed || stream[DESTROYED] || (stream._writableState ?? stream._readableState)?.destroyed);
}

/** Whether it has emitted `end`. @type {Question} */
function hasEnded(stream) {
  if (!hasReadableSide(stream)) return null;
  const state = stream._readableState;
  if (state?.errored) return false;
  return typeof state?.endEmitted === 'boolean' ? state.endEmitted : null;
}

/** Whether it has emitted `finish`. @type {Question} */
function hasFinished(stream) {
  if (!hasWritableSide(stream)) return null;
  if (stream.writableFinished === true) return true;
  const state = stream._writableState;
  if (state?.errored) return false;
  return typeof state?.finished === 'boolean' ? state.finished : null;
}

/** Whether `end` was called. @type {Question} */
function wasEnded(stream) {
  if (!hasWritableSide(stream)) return null;
  if (stream.writableEnded === true) return true;
  const state = stream._writableState;
  if (state?.errored) return false;
  return typeof state?.ended === 'boolean' ? state.ended : null;
}

/** @type {Question} */
function isReadable(stream) {
  if (typeof stream?.[READABLE] === 'boolean') return stream[READABLE];
  if (typeof stream?.readable !== 'boolean') return null;
  return !isDestroyed(stream) && hasReadableSide(stream) && stream.readable && !hasEnded(stream);
}

/** @type {Question} */
function isWritable(stream) {
  if (typeof stream?.[WRITABLE] === 'boolean') return stream[WRITABLE];
  if (typeof stream?.writable !== 'boolean') return null;
  return !isDestroyed(stream) && hasWritableSide(stream) && stream.writable && !wasEnded(stream);
}

/** Whether nothing more can be read or written. @type {Question} */
function isSpent(stream) {
  if (!isNodeStream(stream)) return null;
  return isDestroyed(stream) || !(isReadable(stream) || isWritable(stream));
}

/** @type {Question} */
function isClosed(stream) {
  if (typeof stream.closed === 'boolean') return stream.closed;
  const { _readableState: reading, _writableState: writing } = stream;
  if (typeof writing?.closed === 'boolean' || typeof reading?.closed === 'boolean') {
    return Boolean(writing?.closed || reading?.closed);
  }
  return typeof stream._closed === 'boolean' && typeof stream.setHeader === 'function' ? stream._closed : null;
}

/** @type {Test} */
const isDisturbed = (stream) => Boolean(stream?.[DISTURBED] ?? (stream?.readableDidRead || stream?.readableAborted));

/** @type {Test} */
function isErrored(stream) {
  const { _readableState: reading, _writableState: writing } = stream ?? {};
  return Boolean(
    stream?.[ERRORED] ??
    (stream?.readableErrored ||
      stream?.writableErrored ||
      reading?.errorEmitted ||
      writing?.errorEmitted ||
      reading?.errored ||
      writing?.errored),
  );
}

module.exports = {
  DESTROYED,
  hasEnded,
  hasFinished,
  hasReadableSide,
  hasWritableSide,
  isAsyncIterable,
  isClientRequest,
  isClosed,
  isDestroyed,
  isDisturbed,
  isErrored,
  isIterable,
  isNodeStream,
  isReadable,
  isServerRequest,
  isServerResponse,
  isSpent,
  isWebPair,
  isWebReadable,
  isWebStream,
  isWebWritable,
  isWritable,
  wasEnded,
};
