// @ts-check
'use strict';
// The root of a run: it counts the results, holds the global hooks, and gives the summary.

const { nextTick } = require('host/loop');
const { failure } = require('node/test/failure');
const { Task, now, timeSince } = /** @type {typeof import('./task')} */ (require('node/test/task'));

/** @typedef {(type: string, data: any) => void} Sink */

const CANCELLATIONS = ['cancelledByParent', 'testAborted', 'testTimeoutFailure'];

class Root extends Task {
  counts = { tests: 0, failed: 0, passed: 0, cancelled: 0, skipped: 0, todo: 0, topLevel: 0, suites: 0 };
  isSuccess = true;
  lastId = 0;
  /** @type {Promise<unknown>[]} The asynchronous functions of suites. */
  building = [];
  /** @type {string | undefined} The test file that is running, or being imported if all share a process. */
  loadingFile;
  /** @type {Promise<unknown> | undefined} No test starts while there is one. */
  #preparation;
  /** @type {(() => void) | undefined} Called each time that no test is left and the `after` hooks have run. */
  onDrained;
  /** @type {any} */
  snapshots;
  /** It stays on to the end of that turn's microtasks, after which the failure of an ES module comes to light. */
  isPreparing = false;
  #isReporting = false;
  #drains = 0;

  /**
   * @param {import('./options').Settings} settings
   * @param {Sink} emit
   */
  constructor(settings, emit) {
    super(undefined, { name: '<root>', concurrency: settings.concurrency, timeout: settings.timeout }, undefined);
    this.settings = settings;
    this.emit = emit;
    this.wantsOnly = settings.only;
    this.startTime = now();
  }

  /**
   * Holds the tests back until `work` is done and the suites are built, so that each `only` is known.
   * @param {unknown} work
   */
  prepare(work) {
    this.isPreparing = true;
    this.#preparation = (async () => {
      await work;
      while (this.building.length > 0) await Promise.all(this.building.splice(0));
      this.#preparation = undefined;
      nextTick(() => (this.isPreparing = false));
    })();
  }

  /** @param {import('./task').Task} task */
  async startWhenPrepared(task) {
    if (this.#preparation) await this.#preparation;
    await task.start();
  }

  /** @type {(error: import('./failure').Failure, hook: import('./activity').Hook) => void} */
  failInHook(error, hook) {
    if (!this.error) this.place = hook.place;
    this.fail(error);
  }

  /**
   * @param {{ details: any, skip?: unknown, todo?: unknown }} result
   * @param {boolean} [isCancelled]
   */
  count({ details, skip, todo }, isCancelled = CANCELLATIONS.includes(details.error?.failureType)) {
    const { counts } = this;
    if (details.error && !todo) this.isSuccess = false;
    if (details.type === 'suite') return void counts.suites++;
    counts.tests++;
    if (skip) counts.skipped++;
    else if (todo) counts.todo++;
    else if (isCancelled) counts.cancelled++;
    else if (details.error) counts.failed++;
    else counts.passed++;
  }

  /** Reports what can be. After the last test, the `after` hooks get to close what keeps the process alive. */
  advance() {
    if (this.#isReporting) return;
    this.#isReporting = true;
    const isDrained = this.reportProgress();
    this.#isReporting = false;
    if (!isDrained || this.isStopped) return;
    const [drain, made] = [++this.#drains, this.lastId];
    // Code that awaits the last test may go on to make another.
    const tell = () => drain === this.#drains && made === this.lastId && this.onDrained?.();
    this.runAfterHooks().then(() => nextTick(tell));
  }

  async runAfterHooks() {
    for (const hook of this.hooks.after) {
      const error = await hook.run(this);
      if (error) return this.failInHook(error, hook);
    }
  }

  /** @returns {import('./task').Task[]} The innermost of the tests that are running. */
  findRunning(parent = /** @type {import('./task').Task} */ (this)) {
    return parent.children.flatMap((child) => {
      if (child.startTime === undefined || child.isFinished) return [];
      const inner = this.findRunning(child);
      return inner.length > 0 ? inner : [child];
    });
  }

  /**
   * Cancels the tests that are left, and gives the summary.
   * @param {{ file?: string, isPart?: boolean }} options A part of a larger run leaves the totals to that.
   */
  conclude({ file, isPart } = {}) {
    const message = 'Promise resolution is still pending but the event loop has already resolved';
    this.finishChildren(failure(message, 'cancelledByParent'));
    this.isFinished = true;
    const { counts, emit, error, place } = this;
    const duration_ms = timeSince(/** @type {number} */ (this.startTime));
    this.snapshots?.write();
    if (error) {
      const subject = { nesting: 0, name: place?.file ?? this.name, ...place };
      const details = { duration_ms, type: 'test', error };
      this.isSuccess = false;
      emit('test:start', subject);
      emit('test:fail', { ...subject, testNumber: counts.topLevel + 1, details });
    }
    /** @param {string} text */
    const note = (text) => emit('test:diagnostic', { nesting: 0, message: text, level: 'info' });
    if (!isPart) emit('test:plan', { nesting: 0, count: counts.topLevel + (error ? 1 : 0) });
    this.diagnostics.forEach(note);
    const { tests, suites, passed: pass, failed: fail, cancelled, skipped, todo } = counts;
    const totals = { tests, suites, pass, fail, cancelled, skipped, todo, duration_ms };
    if (!isPart) for (const total of Object.entries(totals)) note(total.join(' '));
    emit('test:summary', { success: this.isSuccess, counts, duration_ms, file });
  }
}

module.exports = { Root };
