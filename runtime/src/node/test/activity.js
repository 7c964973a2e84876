// @ts-check
'use strict';
// What tests, suites and hooks share: a function that runs under a time limit and a signal, and its outcome.

const { AbortError } = require('host/validate');
const { AsyncLocalStorage } = require('node/async_hooks/storage');
const { failure, isFailure } = require('node/test/failure');
const { readSignal, readTimeout } = require('node/test/options');
const { clearTimeout, setTimeout } = require('timers');

/** @typedef {import('./failure').Failure} Failure */
/** @typedef {import('./failure').Place} Place */

/** Holds the activity whose function has started the code that is running. */
const current = new AsyncLocalStorage();

class Activity {
  /** @type {Failure | null} */
  error = null;
  isCancelled = false;
  isFinished = false;
  isStopped = false;
  /** @type {any} Made when a script first asks for the signal. */
  #controller;
  /** @type {((value?: unknown) => void) | undefined} */
  #wake;
  /** @type {unknown} */
  #timer;
  #outerSignal;
  #onAbort = () => this.cancel(failure(this.#outerSignal.reason ?? new AbortError(this.#outerSignal), 'testAborted'));
  #inMakersContext = AsyncLocalStorage.snapshot();

  /**
   * @param {{ name: string, body?: Function, timeout?: unknown, signal?: unknown }} options
   * @param {Place | undefined} place
   * @param {number} inheritedTimeout
   */
  constructor(options, place, inheritedTimeout) {
    this.name = options.name;
    this.body = options.body;
    this.place = place;
    this.timeout = readTimeout(options.timeout, inheritedTimeout);
    this.#outerSignal = readSignal(options.signal);
  }

  get signal() {
    if (!this.#controller) {
      const { AbortController } = require('web/events/abort');
      this.#controller = new AbortController();
      if (this.isStopped) this.#controller.abort();
    }
    return this.#controller.signal;
  }

  heedOuterSignal() {
    if (this.#outerSignal?.aborted) this.#onAbort();
    else this.#outerSignal?.addEventListener('abort', this.#onAbort);
  }

  startClock() {
    if (this.timeout === Infinity) return;
    const expire = () => this.cancel(failure(`test timed out after ${this.timeout}ms`, 'testTimeoutFailure'));
    this.#timer = setTimeout(expire, this.timeout);
  }

  stopClock() {
    clearTimeout(this.#timer);
  }

  /** @param {Failure} error Only the first counts. */
  fail(error) {
    this.error ??= error;
  }

  /** @param {unknown} thrown */
  failWith(thrown) {
    this.fail(isFailure(thrown) ? thrown : failure(thrown, 'testCodeFailure'));
  }

  /** @param {Failure} error */
  cancel(error) {
    if (this.isFinished || this.isStopped) return;
    if (!this.error) this.isCancelled = true;
    if (error.failureType === 'testTimeoutFailure') this.fail(error);
    else this.error ??= error;
    this.stop();
  }

  /** Ends the wait for its function, and tells that through the signal. */
  stop() {
    this.isStopped = true;
    this.stopClock();
    this.#outerSignal?.removeEventListener('abort', this.#onAbort);
    this.#wake?.();
    this.#controller?.abort();
  }

  /** @param {unknown} promise */
  unlessStopped(promise) {
    return new Promise((resolve, reject) => {
      this.#wake = resolve;
      Promise.resolve(promise).then(resolve, reject);
      if (this.isStopped) resolve(undefined);
    });
  }

  /**
   * @param {unknown} context
   * @param {unknown[]} more
   */
  callBody(context, ...more) {
    return (
      this.body && this.#inMakersContext(() => current.run(this, Reflect.apply, this.body, context, [context, ...more]))
    );
  }

  /**
   * Calls its function, which ends with its promise, or else with the callback that it takes.
   * @param {unknown} context
   */
  runBody(context) {
    if (this.body?.length !== 2) return this.unlessStopped(this.callBody(context));
    const { promise, resolve, reject } = Promise.withResolvers();
    let calls = 0;
    const result = this.callBody(context, (/** @type {unknown} */ error) => {
      if (++calls === 2) throw failure('callback invoked multiple times', 'multipleCallbackInvocations');
      if (error) reject(error);
      else resolve(undefined);
    });
    if (!(result instanceof Promise)) return this.unlessStopped(promise);
    promise.catch(() => {});
    this.fail(failure('passed a callback but also returned a Promise', 'callbackAndPromisePresent'));
    return this.unlessStopped(result);
  }
}

/** @typedef {'before' | 'after' | 'beforeEach' | 'afterEach'} HookKind */

/** One run of a hook. */
class HookRun extends Activity {
  /**
   * @param {Hook} hook
   * @param {any} subject The test or suite that it runs for.
   */
  constructor(hook, subject) {
    super(hook.options, hook.place, Infinity);
    this.owner = hook.owner;
    this.subject = subject;
  }

  /** Gives the failure, if there is one. */
  async run() {
    this.heedOuterSignal();
    try {
      if (!this.isStopped) {
        this.startClock();
        await this.runBody(this.subject.context);
      }
    } catch (thrown) {
      this.failWith(thrown);
    }
    this.isFinished = true;
    this.stop();
    return this.error && failure(this.error.cause, 'hookFailed', `failed running ${this.name} hook`);
  }
}

class Hook {
  /** @type {Promise<Failure | null> | undefined} */
  #outcome;

  /**
   * @param {HookKind} kind
   * @param {unknown} owner
   * @param {Function} body
   * @param {any} options
   * @param {Place | undefined} place
   */
  constructor(kind, owner, body, options, place) {
    const [timeout, signal] = [readTimeout(options?.timeout, Infinity), readSignal(options?.signal)];
    this.options = { name: kind, body, timeout, signal };
    this.owner = owner;
    this.place = place;
  }

  /**
   * A `before` or an `after` hook runs once, and gives that outcome ever after.
   * @param {unknown} subject
   */
  run(subject) {
    if (this.options.name.endsWith('Each')) return new HookRun(this, subject).run();
    if (!this.#outcome) {
      // The hook may start a subtest, which asks for the outcome in turn.
      this.#outcome = Promise.resolve(null);
      this.#outcome = new HookRun(this, subject).run();
    }
    return this.#outcome;
  }
}

module.exports = { Activity, Hook, HookRun, current };
