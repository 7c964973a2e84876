// @ts-check
'use strict';
// `run()`: runs test files, each in a process of its own or all in this one.

const { refuseOptions } = require('host/lacking');
const { checkInteger, checkOneOf, checkType, invalidValue } = require('host/validate');
const { current } = require('node/test/activity');
const { failure } = require('node/test/failure');
const { findFiles, importFile } = require('node/test/files');
const { install, setUpGlobally } = require('node/test/harness');
const {
  checkStrings,
  readConcurrency,
  readPatterns,
  readSignal,
  readTimeout,
  settingsFromFlags,
} = require('node/test/options');
const { Root } = require('node/test/root');
const path = require('path');
const process = require('process');

const LACKING = ['coverage', 'inspectPort', 'randomize', 'randomSeed', 'rerunFailuresFilePath', 'testTagFilters'];

/** @typedef {import('./root').Root} AnyRoot */
/** @typedef {import('./root').Sink} Sink */

/** @param {any} options */
function checkOptions(options) {
  checkType(options, 'options', 'object');
  refuseOptions(options, LACKING, 'run');
  const types = { watch: 'boolean', forceExit: 'boolean', only: 'boolean', cwd: 'string', setup: 'function' };
  for (const [name, type] of Object.entries({ ...types, globalSetupPath: 'string', env: 'object', shard: 'object' })) {
    if (options[name] !== undefined && options[name] !== null) checkType(options[name], `options.${name}`, type);
  }
  for (const name of ['files', 'globPatterns', 'argv', 'execArgv']) {
    if (options[name] !== undefined && options[name] !== null) checkStrings(options[name], `options.${name}`);
  }
  const { files, globPatterns, watch, forceExit, shard, env, isolation = 'process' } = options;
  if (files?.length > 0 && globPatterns?.length > 0) {
    throw invalidValue('options.globPatterns', globPatterns, "is not supported when specifying 'options.files'");
  }
  if (forceExit && watch) throw invalidValue('options.forceExit', watch, 'is not supported with watch mode');
  if (shard) {
    checkInteger(shard.total, 'options.shard.total', 1);
    checkInteger(shard.index, 'options.shard.index', 1, shard.total);
    if (watch) throw invalidValue('options.shard', watch, 'shards not supported with watch mode');
  }
  checkOneOf(isolation, 'options.isolation', ['process', 'none']);
  if (env && isolation === 'none') throw invalidValue('options.env', env, "is not supported with isolation='none'");
  readSignal(options.signal);
}

class Run {
  /** @type {AnyRoot | undefined} Watching makes a new one for each round. */
  root;

  /** @param {any} options */
  constructor(options) {
    checkOptions(options);
    this.options = options;
    this.cwd = path.resolve(options.cwd ?? '.');
    this.sharesProcess = options.isolation === 'none' && !options.watch;
    const most = options.concurrency === true ? Math.max(1, require('os').availableParallelism() - 1) : 1;
    /** @type {import('./options').Settings} */
    this.settings = {
      concurrency: this.sharesProcess ? 1 : readConcurrency(options.concurrency, 1, most),
      timeout: readTimeout(options.timeout, Infinity),
      only: options.only ?? false,
      heedsOnly: true,
      forceExit: options.forceExit ?? false,
      updateSnapshots: settingsFromFlags().updateSnapshots,
      namePatterns: readPatterns(options.testNamePatterns, 'options.testNamePatterns'),
      skipPatterns: readPatterns(options.testSkipPatterns, 'options.testSkipPatterns'),
    };
    /** @type {import('./child').Launch} */
    this.launch = {
      cwd: this.cwd,
      env: options.env ?? undefined,
      execArgv: options.execArgv ?? [],
      argv: options.argv ?? [],
      workers: [],
      eventLog: undefined,
      onLoad: undefined,
    };
  }

  /** @returns {string[]} */
  listFiles() {
    const { files, globPatterns, shard } = this.options;
    /** @type {string[]} */
    const all = files ?? findFiles(globPatterns ?? [], this.cwd).files;
    return shard ? all.filter((_, index) => index % shard.total === shard.index - 1) : all;
  }

  /** @param {Sink} emit */
  async perform(emit) {
    const tearDown = await setUpGlobally(this.options.globalSetupPath ?? undefined, this.cwd);
    try {
      if (this.options.watch) await require('node/test/watch').watch(this, emit);
      else if (this.sharesProcess) await this.#runHere(emit);
      else await this.runApart(this.listFiles(), emit, this.options.signal);
    } finally {
      await tearDown?.();
    }
  }

  /** @type {(files: string[], emit: Sink, signal: unknown) => Promise<void>} */
  async runApart(files, emit, signal) {
    const { FileTask } = require('node/test/child');
    const root = (this.root = new Root(this.settings, emit));
    await Promise.all(files.map((file) => new FileTask(root, file, this.launch, signal)).map((task) => task.start()));
    if (!root.isFinished) root.conclude();
  }

  /**
   * Makes the root of a run that shares this process, so that preloaded modules can add hooks to it.
   * @param {Sink} emit
   */
  open(emit) {
    const root = (this.root = new Root(this.settings, emit));
    const [loading, ending] = [Promise.withResolvers(), Promise.withResolvers()];
    process.env.NODE_TEST_WORKER_ID = '1';
    root.prepare(loading.promise);
    install(root, () => ending.resolve(root.conclude()));
    return (this.opened = { root, loading, ending });
  }

  /** @param {Sink} emit */
  async #runHere(emit) {
    const { root, loading, ending } = this.opened ?? this.open(emit);
    const { signal } = this.options;
    const abort = () => root.finishChildren(failure(signal.reason, 'testAborted'));
    signal?.addEventListener('abort', abort);
    for (const name of signal?.aborted ? [] : this.listFiles()) {
      const [file, known] = [path.resolve(this.cwd, name), root.children.length];
      let body;
      root.loadingFile = file;
      try {
        await current.exit(importFile, file);
      } catch (thrown) {
        body = () => Promise.reject(thrown);
      }
      if (body || root.children.length === known) {
        root.startWhenPrepared(root.add('file', { name, body }, { line: 1, column: 1, file }));
      }
    }
    root.loadingFile = undefined;
    loading.resolve(undefined);
    await ending.promise;
    signal?.removeEventListener('abort', abort);
  }
}

/** @param {any} options */
function run(options = {}) {
  const job = new Run(options);
  const stream = new (require('node/test/stream').TestsStream)();
  const isRecursive = process.env.NODE_TEST_CONTEXT !== undefined && !job.sharesProcess;
  if (isRecursive) {
    process.emitWarning('node:test run() is being called recursively within a test file. skipping running files.');
    job.options = { files: [] };
  }
  Promise.resolve(options.setup?.(stream))
    .then(() => job.perform((type, data) => stream.send(type, data)))
    .then(
      () => stream.push(null),
      (error) => stream.destroy(error),
    );
  return stream;
}

module.exports = { Run, run };
