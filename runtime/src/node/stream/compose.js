// @ts-check
'use strict';
// `compose`: a pipeline as one duplex stream, which writes to its first stage and reads from its last.

const { checkSignal, checkType, invalidValue, missingArguments } = require('host/validate');
const { Duplex } = require('node/stream/duplex');
const { duplexFrom, forwardWrites } = require('node/stream/duplex_from');
const { abortError } = require('node/stream/errors');
const { addAbortSignal, destroy, finished } = require('node/stream/finished');
const { isNodeStream, isReadable, isWebPair, isWebReadable, isWebStream } = require('node/stream/kinds');
const { isWebWritable, isWritable } = require('node/stream/kinds');
const { runPipeline } = require('node/stream/pipeline');

/** @typedef {(error?: unknown) => void} Callback */

/** @param {unknown} stage */
const canRead = (stage) => Boolean(isReadable(stage) || isWebReadable(stage) || isWebPair(stage));
/** @param {unknown} stage */
const canWrite = (stage) => Boolean(isWritable(stage) || isWebWritable(stage) || isWebPair(stage));

/** @type {(duplex: any, head: any, tail: any) => void} */
function writeInto(duplex, head, tail) {
  const writer = isNodeStream(head) ? undefined : (isWebPair(head) ? head.writable : head).getWriter();
  /** @type {Callback | undefined} */
  let onFinished;
  let hasFinished = false;
  // A failure comes back through the pipeline.
  const ignore = () => {};
  if (writer) {
    /** @type {(chunk: unknown, encoding: string, done: Callback) => void} */
    duplex._write = (chunk, _encoding, done) => {
      writer.ready.then(() => {
        writer.write(chunk).catch(ignore);
        done();
      }, done);
    };
  } else {
    forwardWrites(duplex, head);
  }
  duplex._final = (/** @type {Callback} */ done) => {
    if (writer) writer.close().catch(ignore);
    else head.end();
    if (hasFinished) done();
    else onFinished = done;
  };
  finished(isWebPair(tail) ? tail.readable : tail, () => {
    hasFinished = true;
    onFinished?.();
  });
}

/** @type {(duplex: any, tail: any) => void} */
function readFrom(duplex, tail) {
  if (isNodeStream(tail)) {
    tail.on('data', (/** @type {unknown} */ chunk) => duplex.push(chunk) || tail.pause());
    tail.on('end', () => duplex.push(null));
    duplex._read = () => tail.resume();
    return;
  }
  const reader = (isWebPair(tail) ? tail.readable : tail).getReader();
  duplex._read = () => {
    reader.read().then(
      (/** @type {IteratorResult<unknown>} */ step) => duplex.push(step.done ? null : step.value),
      (/** @type {unknown} */ error) => duplex.destroy(error),
    );
  };
}

/** @param {any[]} given */
function compose(...given) {
  if (given.length === 0) throw missingArguments('streams');
  if (given.length === 1) return duplexFrom(given[0], 'body');
  const last = given.length - 1;
  const stages = given.map((original, index) => {
    const isOuter = index === 0 || index === last;
    const stage = isOuter && typeof original === 'function' ? duplexFrom(original, 'body') : original;
    if (isNodeStream(stage) || isWebStream(stage)) {
      if (index < last && !canRead(stage)) throw invalidValue(`streams[${index}]`, original, 'must be readable');
      if (index > 0 && !canWrite(stage)) throw invalidValue(`streams[${index}]`, original, 'must be writable');
    }
    return stage;
  });
  const head = stages[0];
  let isOver = false;
  /** The callback of `_destroy`, which waits for the pipeline. @type {Callback | undefined} */
  let onOver;
  const tail = runPipeline(stages, {}, (/** @type {unknown} */ error) => {
    isOver = true;
    if (onOver) onOver(error);
    else if (error) duplex.destroy(error);
    else if (!readable && !writable) duplex.destroy();
  });
  const writable = canWrite(head);
  const readable = canRead(tail);
  const duplex = new Duplex({
    writableObjectMode: Boolean(head?.writableObjectMode),
    readableObjectMode: Boolean(tail?.readableObjectMode),
    writable,
    readable,
  });
  if (writable) writeInto(duplex, head, tail);
  if (readable) readFrom(duplex, tail);
  /** @type {(reason: unknown, done: Callback) => void} */
  duplex._destroy = (reason, done) => {
    const error = reason || (isOver ? null : abortError());
    if (isNodeStream(tail)) destroy(tail, error);
    if (isOver) done(error);
    else onOver = done;
  };
  return duplex;
}

/** `readable.compose`. @type {(source: unknown, stage: unknown, options?: { signal?: unknown }) => any} */
function composeAfter(source, stage, options) {
  if (options !== undefined && options !== null) checkType(options, 'options', 'object');
  checkSignal(options?.signal ?? undefined, 'options.signal');
  const composed = compose(source, stage);
  return options?.signal ? addAbortSignal(options.signal, composed) : composed;
}

module.exports = { compose, composeAfter };
