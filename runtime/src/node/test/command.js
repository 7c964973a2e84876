// @ts-check
'use strict';
// `espalier --test`.

const flags = require('host/flags');
const { invalidValue } = require('host/validate');
const { findFiles } = require('node/test/files');
const { settingsFromFlags } = require('node/test/options');
const { openFromFlags } = require('node/test/output');
const { Run } = require('node/test/run');
const process = require('process');
const { debuglog } = require('util');
const { AbortController } = require('web/events/abort');

/** The flags of Espalier's own that print to standard error. */
const TALKATIVE = /^--(explain|explain-only|warn|timeout|max-heap)(=|$)/;

function readShard() {
  const text = flags.value('test-shard');
  if (text === undefined) return undefined;
  const [, index, total] = /^(\d+)\/(\d+)$/.exec(text) ?? [];
  if (index === undefined) throw invalidValue('--test-shard', text, 'must be in the form of <index>/<total>');
  return { index: Number(index), total: Number(total) };
}

function readOptions() {
  const { timeout, only, forceExit, namePatterns, skipPatterns } = settingsFromFlags();
  const isolation = flags.value('test-isolation') ?? 'process';
  return {
    concurrency: isolation === 'none' ? 1 : Number(flags.value('test-concurrency')) || true,
    timeout,
    only,
    forceExit,
    isolation,
    testNamePatterns: namePatterns,
    testSkipPatterns: skipPatterns,
    globPatterns: process.argv.slice(1),
    globalSetupPath: flags.value('test-global-setup'),
    shard: readShard(),
    watch: flags.isOn('watch'),
  };
}

/**
 * Gets the run ready, and gives the function that starts it. Modules are preloaded in between.
 * @param {string | undefined} eventLog The file of `--explain-json`.
 * @param {string | undefined} explainedClass
 */
function prepare(eventLog, explainedClass) {
  const options = readOptions();
  debuglog('test_runner')('configuration: %O', options);
  const interruption = new AbortController();
  const job = new Run({ ...options, signal: interruption.signal });
  const { missing } = findFiles(options.globPatterns.length > 0 ? options.globPatterns : ['.'], job.cwd);
  if (missing.length > 0) {
    process.stderr.write(`Could not find '${missing.join(', ')}'\n`);
    process.exit(1);
  }
  if (eventLog) {
    const hasName = process.execArgv.some((/** @type {string} */ word) => word.startsWith('--explain-only'));
    job.launch.eventLog = {
      file: eventLog,
      flags: explainedClass && !hasName ? [`--explain-only=${explainedClass}`] : [],
    };
  }
  const output = openFromFlags();
  const echoes = !output.showsPrinted && process.execArgv.some((/** @type {string} */ word) => TALKATIVE.test(word));
  /** @type {import('./root').Sink} */
  const emit = (type, data) => {
    if (type === 'test:summary' && data.file === undefined && !data.success) process.exitCode = 1;
    if (type === 'test:watch:restarted') process.exitCode = undefined;
    if (type === 'test:stderr' && echoes) process.stderr.write(data.message);
    output.emit(type, data);
  };
  const interrupt = () => {
    const running = job.root?.findRunning() ?? [];
    const tests = running.map((/** @type {any} */ { name, nesting, place }) => ({ name, nesting, ...place }));
    if (tests.length > 0) emit('test:interrupted', { tests });
    interruption.abort();
    process.exitCode = 1;
  };
  // Tests in this process may never let a listener run, so there a signal keeps its usual effect.
  if (job.sharesProcess) job.open(emit);
  else process.once('SIGINT', interrupt).once('SIGTERM', interrupt);
  return async () => {
    await output.ready;
    await job.perform(emit);
    await output.close();
    if (options.forceExit || interruption.signal.aborted) process.exit();
  };
}

module.exports = { prepare };
