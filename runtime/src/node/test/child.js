// @ts-check
'use strict';
// A test file that runs in a process of its own.

const { spawn } = require('child_process');
const fs = require('fs');
const flags = require('host/flags');
const { failure } = require('node/test/failure');
const { Task } = /** @type {typeof import('./task')} */ (require('node/test/task'));
const { readLine } = require('node/test/wire');
const { listenForLoads, readPieces } = require('node/watch/loads');
const path = require('path');
const process = require('process');
const { clearTimeout, setTimeout } = require('timers');

/** How long a process gets to heed SIGTERM, and its pipes to close after it has ended, in milliseconds. */
const GRACE = 2000;

/**
 * @typedef {object} Launch
 * @property {string} cwd
 * @property {Record<string, string> | undefined} env
 * @property {string[]} execArgv
 * @property {string[]} argv
 * @property {boolean[]} workers Which of the numbers for `NODE_TEST_WORKER_ID` are taken.
 * @property {{ file: string, flags: string[] } | undefined} eventLog For `--explain-json`.
 * @property {((loaded: string, test: string) => void) | undefined} onLoad
 */

/**
 * The flags of this process that a test file gets too, and those that stand for the settings.
 * @param {import('./options').Settings} settings
 * @returns {string[]}
 */
function flagsForFiles({ timeout, only, forceExit, updateSnapshots, namePatterns, skipPatterns }) {
  return [
    ...flags.without(process.execArgv, ['test', 'watch', 'input-type']),
    ...(timeout === Infinity ? [] : [`--test-timeout=${Math.ceil(timeout)}`]),
    ...(only ? ['--test-only'] : []),
    ...(forceExit ? ['--test-force-exit'] : []),
    ...(updateSnapshots ? ['--test-update-snapshots'] : []),
    ...namePatterns.map((pattern) => `--test-name-pattern=${pattern}`),
    ...skipPatterns.map((pattern) => `--test-skip-pattern=${pattern}`),
  ];
}

class FileTask extends Task {
  /** @type {[string, any][]} The events that wait for the files before this one. */
  #events = [];
  #hasResults = false;
  #hasFailures = false;
  #launch;

  /**
   * @param {import('./root').Root} root
   * @param {string} name
   * @param {Launch} launch
   * @param {unknown} signal
   */
  constructor(root, name, launch, signal) {
    super(root, { name, signal, timeout: Infinity }, { line: 1, column: 1, file: path.resolve(launch.cwd, name) });
    this.#launch = launch;
    this.file = path.resolve(launch.cwd, name);
  }

  get type() {
    return 'file';
  }

  async perform() {
    const { workers, eventLog } = this.#launch;
    const worker = workers.includes(false) ? workers.indexOf(false) : workers.length;
    workers[worker] = true;
    let scratch;
    try {
      scratch = eventLog && fs.mkdtempSync(path.join(require('os').tmpdir(), 'espalier-events-'));
      const log = scratch && path.join(scratch, 'events.jsonl');
      const [exitCode, signal] = await this.#runProcess(
        worker,
        eventLog ? [...eventLog.flags, `--explain-json=${log}`] : [],
      );
      if (exitCode !== 0) {
        const error = failure('test failed', this.#hasFailures && !signal ? 'subtestsFailed' : 'testCodeFailure');
        this.fail(Object.assign(error, { exitCode, signal }));
      }
      if (eventLog && fs.existsSync(log)) this.#copyEvents(log, eventLog.file);
    } catch (thrown) {
      this.failWith(thrown);
    } finally {
      workers[worker] = false;
      if (scratch) fs.rmSync(scratch, { recursive: true, force: true });
    }
  }

  /**
   * Adds this file's log to that of the run. The line on the format stands once, at the very start.
   * @type {(from: string, to: string) => void}
   */
  #copyEvents(from, to) {
    const bytes = fs.readFileSync(from);
    const start = bytes.indexOf('\n') + 1;
    if (fs.statSync(to).size === 0) fs.appendFileSync(to, bytes.subarray(0, start));
    fs.appendFileSync(to, `${JSON.stringify({ event: 'test-file', file: this.file })}\n`);
    fs.appendFileSync(to, bytes.subarray(start, bytes.lastIndexOf('\n') + 1));
  }

  /** @type {(worker: number, moreFlags: string[]) => Promise<[number | null, string | null]>} */
  #runProcess(worker, moreFlags) {
    const { cwd, env = process.env, execArgv, argv, onLoad } = this.#launch;
    const mark = `\x1e${Math.random().toString(36).slice(2)}:`;
    const own = { NODE_TEST_CONTEXT: 'child-v8', NODE_TEST_WORKER_ID: `${worker + 1}`, ESPALIER_TEST_MARK: mark };
    const colors = process.stdout.isTTY && require('node/test/reporters/text').hasColors(process.stdout);
    const options = {
      cwd,
      env: { ...env, ...own, ...(colors && { FORCE_COLOR: '1' }), ESPALIER_SUPERVISOR: `${process.pid}` },
      stdio: ['ignore', 'pipe', 'pipe', 'pipe'],
    };
    const words = [...flagsForFiles(this.root.settings), ...moreFlags, ...execArgv, '--', this.file, ...argv];
    const child = spawn(process.execPath, words, options);
    /** @type {(type: string, message: string) => void} */
    const print = (type, message) => void (message && this.#receive(type, { file: this.name, message }));
    if (child.pid !== undefined) {
      listenForLoads(child, (/** @type {string} */ loaded) => onLoad?.(loaded, this.name));
      readPieces(child.stderr, '\n', (/** @type {string} */ line) => print('test:stderr', line));
      readPieces(child.stdout, '\n', (/** @type {string} */ line) => {
        const { printed, type, data } = readLine(line, mark);
        print('test:stdout', printed);
        if (type) this.#receive(type, data);
      });
    }
    /** @type {unknown} */
    let timer;
    const end = () => {
      if (child.kill()) timer = setTimeout(() => child.kill('SIGKILL'), GRACE);
    };
    this.signal.addEventListener('abort', end);
    // Something that the file has started may hold its pipes open for ever.
    child.on('exit', () => {
      clearTimeout(timer);
      if (this.isStopped)
        timer = setTimeout(() => child.stdio.forEach((/** @type {any} */ pipe) => pipe?.destroy()), GRACE);
    });
    return new Promise((resolve, reject) => {
      child.on('error', reject).on('close', (/** @type {[number | null, string | null]} */ ...ending) => {
        clearTimeout(timer);
        this.signal.removeEventListener('abort', end);
        resolve(ending);
      });
    });
  }

  /** @type {(type: string, data: any) => void} */
  #receive(type, data) {
    if (this.isFinished) return;
    if (type === 'test:pass' || type === 'test:fail') this.#hasResults = true;
    if (type === 'test:fail' && !data.todo) this.#hasFailures = true;
    this.#events.push([type, { ...data, entryFile: this.file }]);
    this.root.advance();
  }

  reportProgress() {
    const { root } = this;
    for (const [type, data] of this.#events.splice(0)) {
      if (type === 'test:pass' || type === 'test:fail') {
        if (data.nesting === 0) data.testNumber = ++root.counts.topLevel;
        root.count(data);
      }
      root.emit(type, data);
    }
    return true;
  }

  /** The file is a test of its own if it has none, or if it fails for a reason that they do not give. */
  report() {
    if (!this.#hasResults || (this.error && this.error.failureType !== 'subtestsFailed')) super.report();
  }
}

module.exports = { FileTask };
