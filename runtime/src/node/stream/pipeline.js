'use strict';
// `finished` and `pipeline`.

const { isStandardOutput, prematureClose } = require('node/stream/lifecycle');
const { AbortError, checkSignal, checkType, codedError, invalidType, missingArguments } = require('host/validate');
const { nextTick } = require('host/loop');

const isStream = (value) =>
  typeof value?.on === 'function' && (typeof value.pipe === 'function' || typeof value.write === 'function');

function finished(stream, given, givenCallback) {
  const [options, callback] = typeof given === 'function' ? [{}, given] : [given ?? {}, givenCallback];
  checkType(callback, 'callback', 'function');
  checkSignal(options.signal, 'options.signal');
  if (!isStream(stream))
    throw invalidType('stream', 'an instance of ReadableStream, WritableStream, or Stream', stream);
  const { _readableState: reading, _writableState: writing } = stream;
  const state = reading ?? writing;
  const [reads, writes] = [
    options.readable ?? Boolean(reading ?? stream.readable),
    options.writable ?? Boolean(writing ?? stream.writable),
  ];
  let awaitsEnd = reads && !reading?.endEmitted;
  let awaitsFinish = writes && !writing?.finished;
  // Where it is sure to come, `close` is the better sign: the stream has let go of its file by then.
  const awaitsClose =
    state?.autoDestroy && state.emitClose && reads === Boolean(reading) && writes === Boolean(writing);
  let isOver = false;

  function report(...error) {
    if (isOver) return;
    isOver = true;
    options.signal?.removeEventListener('abort', abort);
    callback.apply(stream, error);
  }
  const abort = () => report(new AbortError(options.signal));
  const check = () => awaitsEnd || awaitsFinish || awaitsClose || report();
  const close = () =>
    state?.errored ? report(state.errored) : awaitsEnd || awaitsFinish ? report(prematureClose()) : report();
  const listeners = Object.entries({
    end: () => ((awaitsEnd = false), check()),
    finish: () => ((awaitsFinish = false), check()),
    error: report,
    close,
  });
  for (const [name, listener] of listeners) stream.on(name, listener);
  if (options.signal?.aborted) nextTick(abort);
  else options.signal?.addEventListener('abort', abort);
  nextTick(state?.closeEmitted || state?.errorEmitted ? close : check);

  return () => {
    isOver = true;
    options.signal?.removeEventListener('abort', abort);
    for (const [name, listener] of listeners) stream.removeListener(name, listener);
  };
}

/** Joins `stages`, which are streams, iterables and functions of the stage before. */
function runPipeline(stages, { signal, end = true }, callback) {
  if (stages.length < 2) throw missingArguments('streams');
  checkSignal(signal, 'options.signal');
  const controller = new (require('web/events/abort').AbortController)();
  const streams = [];
  let [pending, isOver, result] = [0, false, undefined];

  function conclude(error) {
    if (isOver) return;
    isOver = true;
    signal?.removeEventListener('abort', abort);
    if (error) {
      controller.abort();
      for (const stream of streams) stream.destroy?.(error);
    }
    nextTick(callback, error, error ? undefined : result);
  }
  const abort = () => conclude(new AbortError(signal));
  const partDone = (error) => (error || --pending === 0) && conclude(error);

  function watch(stream, readable, writable) {
    pending++;
    streams.push(stream);
    finished(stream, { readable, writable }, partDone);
  }

  function asStream(source) {
    if (isStream(source)) return source;
    const stream = require('node/stream/series').from(source);
    watch(stream, true, false);
    return stream;
  }

  let previous;
  stages.forEach((stage, index) => {
    const [isFirst, isLast] = [index === 0, index === stages.length - 1];
    if (isStream(stage)) {
      const staysOpen = isLast && (!end || isStandardOutput(stage));
      if (!isFirst) asStream(previous).pipe(stage, { end: !staysOpen });
      if (!staysOpen) watch(stage, !isLast, !isFirst);
      previous = stage;
    } else if (typeof stage === 'function') {
      previous = stage(...(isFirst ? [] : [previous]), { signal: controller.signal });
      if (isLast) consume(previous);
    } else if (isFirst) {
      previous = stage;
    } else {
      throw invalidType(`streams[${index}]`, 'a stream or a function', stage);
    }
  });

  function consume(outcome) {
    if (outcome?.[Symbol.asyncIterator]) return void asStream(outcome).resume();
    if (typeof outcome?.then !== 'function') {
      const message = 'Expected AsyncIterable or Promise to be returned from the "destination" function';
      throw codedError(TypeError, 'ERR_INVALID_RETURN_VALUE', message);
    }
    pending++;
    outcome.then((value) => ((result = value), conclude()), conclude);
  }

  if (signal?.aborted) abort();
  else signal?.addEventListener('abort', abort);
  return previous;
}

function pipeline(...stages) {
  const callback = stages.pop();
  checkType(callback, 'streams[stream.length - 1]', 'function');
  return runPipeline(stages.length === 1 && Array.isArray(stages[0]) ? stages[0] : stages, {}, callback);
}

module.exports = { finished, isStream, pipeline, runPipeline };
