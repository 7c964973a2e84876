// @ts-check
'use strict';
// Sends the events of a run through the reporters that the flags name, to their destinations.

const flags = require('host/flags');
const { nextTick } = require('host/loop');
const { invalidType, invalidValue } = require('host/validate');
const process = require('process');

/** @typedef {{ emit: import('./root').Sink, close: () => unknown, ready?: Promise<unknown> }} Output */

/** @type {Record<string, () => (destination: any) => import('./reporters/text').Formatter>} */
const BUILT_IN = {
  dot: () => require('node/test/reporters/dot'),
  junit: () => require('node/test/reporters/junit'),
  spec: () => require('node/test/reporters/spec'),
  tap: () => require('node/test/reporters/tap'),
};

/**
 * A file is written at once, so that no exit can cut it short.
 * @param {string} name
 * @returns {{ write: (text: any) => unknown, stream?: unknown }}
 */
function openDestination(name) {
  if (name === 'stdout' || name === 'stderr') {
    const stream = process[name];
    return { write: stream.write.bind(stream), stream };
  }
  const { openSync, writeFileSync } = require('fs');
  const descriptor = openSync(name, 'w');
  return { write: (text) => writeFileSync(descriptor, text) };
}

/** @type {(name: string, destination: ReturnType<typeof openDestination>) => Output} */
function openBuiltIn(name, { write, stream }) {
  const formatter = BUILT_IN[name]()(stream);
  let pending = formatter.opening ?? '';
  let isQueued = false;
  const flush = () => {
    const text = pending;
    [pending, isQueued] = ['', false];
    if (text) write(text);
  };
  process.on('exit', flush);
  return {
    emit(type, data) {
      pending += formatter.format(type, data).join('');
      if (!isQueued) nextTick(flush);
      isQueued = true;
    },
    close() {
      pending += formatter.close().join('');
      process.removeListener('exit', flush);
      flush();
    },
  };
}

/** @type {(name: string, destination: ReturnType<typeof openDestination>) => Output} */
function openCustom(name, { write }) {
  const { TestsStream } = require('node/test/stream');
  const events = new TestsStream();
  /** @type {Promise<unknown> | undefined} */
  let ended;
  const connect = async () => {
    const loaded = await require('node/test/files').importFrom(name, process.cwd());
    let reporter = loaded.default ?? loaded;
    if (typeof reporter === 'function' && Object.hasOwn(reporter.prototype ?? {}, 'constructor')) {
      reporter = new reporter();
    }
    if (typeof reporter !== 'function' && typeof reporter?.write !== 'function' && !reporter?.writable) {
      throw invalidType('Reporter', 'a function or a stream', reporter);
    }
    const text = require('stream').compose(events, reporter);
    ended = new Promise((resolve) => text.on('data', write).on('close', resolve));
    text.on('error', (/** @type {unknown} */ error) => {
      // It is no test's error, so the harness must not take it.
      process.removeAllListeners('uncaughtException');
      throw error;
    });
  };
  return {
    emit: (type, data) => events.send(type, data),
    ready: connect(),
    close() {
      events.push(null);
      return ended;
    },
  };
}

/** @returns {Output & { showsPrinted: boolean }} */
function openFromFlags() {
  /** @type {[string[], string[]]} */
  const [names, destinations] = [flags.values('test-reporter'), flags.values('test-reporter-destination')];
  if (names.length === 0 && destinations.length === 0) names.push('spec');
  if (names.length === 1 && destinations.length === 0) destinations.push('stdout');
  if (names.length !== destinations.length) {
    throw invalidValue('--test-reporter', names, "must match the number of specified '--test-reporter-destination'");
  }
  if (names.includes('lcov')) throw require('host/lacking').lackingError('the reporter lcov');
  const outputs = names.map((name, index) =>
    (Object.hasOwn(BUILT_IN, name) ? openBuiltIn : openCustom)(name, openDestination(destinations[index])),
  );
  return {
    emit: (type, data) => outputs.forEach((output) => output.emit(type, data)),
    ready: Promise.all(outputs.map((output) => output.ready)),
    close: () => Promise.all(outputs.map((output) => output.close())),
    showsPrinted: names.some((name, index) => /^(spec|tap) std(out|err)$/.test(`${name} ${destinations[index]}`)),
  };
}

module.exports = { openFromFlags };
