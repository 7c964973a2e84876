// @ts-check
'use strict';
// The tree of tests and suites: which of them run, when, and in what order they are reported.

const { checkType } = require('host/validate');
const { Activity, Hook } = /** @type {typeof import('./activity')} */ (require('node/test/activity'));
const { SuiteContext, TestContext } = require('node/test/context');
const { failure } = require('node/test/failure');
const { readConcurrency, readExpectation, readTags } = require('node/test/options');
const clock = require('web/performance');

/** @typedef {import('./activity').HookKind} HookKind */
/** @typedef {import('./activity').Hook} AnyHook */
/** @typedef {import('./failure').Failure} Failure */
/** @typedef {import('./failure').Place} Place */

/** @type {() => number} A script may mock the method later. */
const now = clock.now.bind(clock);

/** @type {(start: number) => number} */
const timeSince = (start) => Math.round((now() - start) * 1e6) / 1e6;

/** @type {(option: unknown) => string | boolean} An option such as `skip`, as its reason or as whether it is on. */
const readMark = (option) => (typeof option === 'string' && option) || (option !== undefined && option !== false);

class Task extends Activity {
  /** @type {Task[]} */
  children = [];
  /** @type {Record<HookKind, AnyHook[]>} */
  hooks = { before: [], after: [], beforeEach: [], afterEach: [] };
  /** @type {string[]} */
  diagnostics = [];
  /** @type {any} What its function gets. */
  #context;
  /** @type {any} */
  plan;
  /** @type {any} */
  mocks;
  /** @type {number | undefined} */
  startTime;
  duration = 0;
  /** Its place among the siblings that are reported, from 1. */
  number = 0;
  numberedChildren = 0;
  /** Whether it has failed as it was expected to. */
  hasMetExpectation = false;
  isLeftOut = false;
  /** Whether children without `only` are left out. */
  wantsOnly = false;
  holdsOnly = false;
  #isUnmatched = false;
  #isAdmitted = false;
  #isAnnounced = false;
  #holdsSlot = false;
  #isStartingChildren = false;
  #runningChildren = 0;
  /** @type {Task[]} */
  #queue = [];
  #queueFront = 0;
  #reportedChildren = 0;
  #end = Promise.withResolvers();

  /**
   * @param {Task | undefined} parent
   * @param {any} options
   * @param {Place | undefined} place
   */
  constructor(parent, options, place) {
    super(options, place, parent?.timeout ?? Infinity);
    this.parent = parent;
    /** @type {any} */
    this.root = parent?.root ?? this;
    /** @type {number} */
    this.nesting = parent ? parent.nesting + 1 : -1;
    /** @type {number} */
    this.concurrency = readConcurrency(options.concurrency, parent?.concurrency ?? 1);
    /** @type {readonly string[]} */
    this.tags = readTags(options.tags, parent?.tags ?? Object.freeze([]));
    /** @type {import('./options').Expectation | undefined} */
    this.expectation = readExpectation(options.expectFailure) ?? parent?.expectation;
    /** @type {string | boolean} */
    this.todo = readMark(options.todo) || Boolean(parent?.todo);
    this.skip = readMark(options.skip);
    this.only = options.only;
    /** @type {string | undefined} */
    this.entryFile = parent?.parent ? parent.entryFile : (this.root.loadingFile ?? place?.file);
    if (options.plan !== undefined && this.type === 'test') this.context.plan(options.plan);
    if (this.skip) this.body = undefined;
    /** @type {number} */
    this.id = parent ? ++this.root.lastId : 0;
    parent?.children.push(this);
  }

  get type() {
    return 'test';
  }

  get context() {
    return (this.#context ??= this.type === 'suite' ? new SuiteContext(this) : new TestContext(this));
  }

  /** @returns {string[]} Those of its ancestors, and its own. */
  get names() {
    return this.parent ? [...this.parent.names, this.name] : [];
  }

  get hasPassed() {
    return !this.error || this.hasMetExpectation;
  }

  /**
   * Makes a child. One that comes too late fails, as a child of the root.
   * @param {'test' | 'suite'} type
   * @param {any} options
   * @param {Place | undefined} place
   */
  add(type, options, place) {
    const isLate = this.parent !== undefined && this.isFinished;
    const child = new (type === 'suite' ? Suite : Task)(isLate ? this.root : this, options, place);
    if (isLate) {
      child.body = undefined;
      child.error = failure('test could not be started because its parent finished', 'parentAlreadyFinished');
    }
    child.#noteFilters();
    if (child instanceof Suite) child.build();
    return child;
  }

  /**
   * @param {HookKind} kind
   * @param {Function} body
   * @param {unknown} options
   * @param {Place | undefined} place
   */
  addHook(kind, body, options, place) {
    checkType(body, 'fn', 'function');
    const hook = new Hook(kind, this, body, options, place);
    this.hooks[kind].push(hook);
    if (kind === 'before' && this.startTime !== undefined) {
      hook.run(this).then((error) => error && this.failInHook(error, hook));
    }
  }

  /** @type {(error: Failure, hook: AnyHook) => void} */
  failInHook(error, _hook) {
    this.fail(error);
  }

  /** @type {(patterns: RegExp[]) => boolean} */
  #matches(patterns) {
    const texts = this.names.flatMap((name, index, names) => [name, names.slice(0, index + 1).join(' ')]);
    return patterns.some((pattern) => texts.some((text) => text.search(pattern) >= 0));
  }

  /** Tells its ancestors that they have to run for its sake. */
  #noteFilters() {
    const { namePatterns, skipPatterns, heedsOnly } = this.root.settings;
    const parent = /** @type {Task} */ (this.parent);
    this.#isUnmatched =
      (namePatterns.length > 0 && !this.#matches(namePatterns)) ||
      (skipPatterns.length > 0 && this.#matches(skipPatterns));
    for (let task = this.parent; task && !this.#isUnmatched; task = task.parent) task.#isUnmatched = false;
    if (!heedsOnly) {
      if (this.only || parent.wantsOnly) {
        this.diagnostics.push("'only' and 'runOnly' require the --test-only command-line option.");
      }
    } else if (this.only) {
      parent.wantsOnly = true;
      if (parent.parent && parent.startTime !== undefined) return;
      for (let task = this.parent; task; task = task.parent) task.holdsOnly = true;
    } else if (this.only === false) {
      this.body = undefined;
    }
  }

  /** Decides, once, whether the filters let it in. */
  #admit() {
    if (this.#isAdmitted || !this.parent) return;
    this.#isAdmitted = true;
    const lacksOnly = this.root.settings.heedsOnly && !this.only && !this.holdsOnly;
    const needsOnly = this.parent.wantsOnly || this.parent.holdsOnly || this.only === false;
    const isFiltered = this.#isUnmatched || (lacksOnly && needsOnly);
    this.isLeftOut = this.parent.isLeftOut || (isFiltered && !this.error && this.type !== 'file');
    if (!this.isLeftOut) this.number = ++this.parent.numberedChildren;
  }

  /** Queues it. The promise is fulfilled when it has ended, however that was. */
  start() {
    const parent = /** @type {Task} */ (this.parent);
    if (this.isFinished) return this.#end.promise;
    this.#admit();
    if (!this.isLeftOut) this.tell('test:enqueue', { type: this.reportedType });
    parent.#queue.push(this);
    parent.#startChildren();
    return this.#end.promise;
  }

  #startChildren() {
    if (this.#isStartingChildren) return;
    this.#isStartingChildren = true;
    while (!this.isStopped && this.#runningChildren < this.concurrency && this.#queueFront < this.#queue.length) {
      const child = this.#queue[this.#queueFront++];
      child.#holdsSlot = true;
      this.#runningChildren++;
      child.#run();
    }
    this.#isStartingChildren = false;
  }

  async #run() {
    if (this.isLeftOut) {
      await undefined;
    } else {
      this.tell('test:dequeue', { type: this.reportedType });
      this.startTime = now();
      this.heedOuterSignal();
      if (!this.isStopped) await this.perform();
    }
    this.finish();
  }

  /**
   * Runs hooks up to the first that fails, and throws its failure.
   * @param {AnyHook[]} hooks
   */
  async runHooks(hooks, subject = /** @type {Task} */ (this)) {
    for (const hook of hooks) {
      const error = await hook.run(subject);
      if (error) throw error;
    }
  }

  /** @type {(kind: 'beforeEach' | 'afterEach') => AnyHook[]} */
  #hooksForEach(kind) {
    const { parent } = this;
    if (!parent) return [];
    const [outer, inner] = [parent.#hooksForEach(kind), parent.hooks[kind]];
    return kind === 'beforeEach' ? [...outer, ...inner] : [...inner, ...outer];
  }

  /** Its function, with the hooks around that. It never rejects. */
  async perform() {
    const parent = /** @type {Task} */ (this.parent);
    const isSkipped = this.skip;
    try {
      if (parent.hooks.before.length > 0) await parent.runHooks(parent.hooks.before);
      const beforeEach = isSkipped ? [] : this.#hooksForEach('beforeEach');
      if (beforeEach.length > 0) await this.runHooks(beforeEach);
      if (this.isStopped) return;
      this.startClock();
      await this.runBody(this.context);
      await this.awaitChildren();
      if (this.plan && !this.isStopped) await this.unlessStopped(this.plan.check());
      this.checkExpectation();
    } catch (thrown) {
      this.failWith(thrown);
    } finally {
      this.stopClock();
      this.hasRun = true;
      if (!isSkipped) await this.cleanUp(this.#hooksForEach('afterEach'));
      await this.cleanUp(this.hooks.after);
    }
  }

  /** @param {AnyHook[]} hooks */
  cleanUp(hooks) {
    return hooks.length > 0 ? this.runHooks(hooks).catch((error) => this.fail(error)) : undefined;
  }

  async awaitChildren() {
    for (const child of this.children) {
      if (!child.isFinished && !this.isStopped) await this.unlessStopped(child.#end.promise);
    }
  }

  checkExpectation() {
    if (this.expectation && !this.skip)
      this.error ??= failure('test was expected to fail but passed', 'expectedFailure');
  }

  /** @param {Failure} error */
  fail(error) {
    if (this.error) return;
    this.error = error;
    if (!this.expectation) return;
    try {
      const raise = () => {
        throw error.cause;
      };
      if (this.expectation.match !== undefined) require('assert').throws(raise, this.expectation.match);
      this.hasMetExpectation = true;
    } catch (mismatch) {
      const message = 'The test failed, but the error did not match the expected validation';
      this.error = failure(mismatch, 'testCodeFailure', message);
    }
  }

  /** @param {Failure} [reason] Why children that have not ended are cancelled. */
  finishChildren(reason) {
    this.stop();
    for (const child of this.children) {
      if (child.isFinished) continue;
      child.#admit();
      child.cancel(reason ?? failure('test did not finish before its parent and was cancelled', 'cancelledByParent'));
      child.finish(reason);
    }
  }

  /** @param {Failure} [reason] */
  finish(reason) {
    if (this.isFinished) return;
    this.finishChildren(reason);
    const failed = this.children.filter((child) => !child.isLeftOut && !child.hasPassed && !child.todo).length;
    if (failed > 0) this.fail(failure(`${failed} subtest${failed > 1 ? 's' : ''} failed`, 'subtestsFailed'));
    try {
      this.mocks?.reset();
    } catch (thrown) {
      this.failWith(thrown);
    }
    this.isFinished = true;
    this.duration = this.startTime === undefined ? 0 : timeSince(this.startTime);
    if (!this.isLeftOut) {
      const details = { ...this.#details(), passed: this.hasPassed };
      this.tell('test:complete', { testNumber: this.number, details, ...this.#directive() });
    }
    this.#end.resolve(undefined);
    this.root.advance();
    const parent = /** @type {Task} */ (this.parent);
    if (this.#holdsSlot) parent.#runningChildren--;
    parent.#startChildren();
  }

  get reportedType() {
    return this.type === 'suite' ? 'suite' : 'test';
  }

  /**
   * Emits an event about it.
   * @param {string} type
   * @param {object} [more]
   */
  tell(type, more) {
    const { nesting, name, id: testId, tags } = this;
    this.root.emit(type, { nesting, name, ...more, testId, parentId: this.parent?.id, tags, ...this.place });
  }

  #details() {
    const classname = this.parent?.names.join('.');
    return {
      duration_ms: this.duration,
      type: this.reportedType,
      ...(this.hasPassed ? undefined : { error: this.error }),
      ...(classname ? { classname } : undefined),
    };
  }

  #directive() {
    if (this.skip) return { skip: this.skip };
    if (this.todo) return { todo: this.todo };
    return this.expectation && { expectFailure: this.expectation.label || true };
  }

  #announce() {
    if (this.#isAnnounced || !this.parent) return;
    this.#isAnnounced = true;
    this.parent.#announce();
    this.tell('test:start');
  }

  /** Reports the descendants whose turn it is: results keep the order in which the tests were made. */
  reportProgress() {
    while (this.#reportedChildren < this.children.length) {
      const child = this.children[this.#reportedChildren];
      child.reportProgress();
      if (!child.isFinished) return false;
      this.#reportedChildren++;
      if (!child.isLeftOut) child.report();
      child.children = [];
    }
    return true;
  }

  report() {
    const { root, nesting, place } = this;
    this.#announce();
    if (this.numberedChildren > 0)
      root.emit('test:plan', { nesting: nesting + 1, count: this.numberedChildren, ...place });
    const details = this.#details();
    const testNumber = nesting === 0 ? ++root.counts.topLevel : this.number;
    const classname = details.classname && { classname: details.classname };
    root.count({ details, ...this.#directive() }, this.isCancelled && !this.hasPassed);
    this.tell(this.hasPassed ? 'test:pass' : 'test:fail', { testNumber, details, ...classname, ...this.#directive() });
    for (const message of this.diagnostics) root.emit('test:diagnostic', { nesting, message, level: 'info', ...place });
  }
}

/** Its function runs at once, and only declares its children. */
class Suite extends Task {
  /** @type {Promise<unknown> | undefined} */
  built;

  get type() {
    return 'suite';
  }

  build() {
    /** @param {unknown} thrown */
    const refuse = (thrown) => {
      this.error ??= failure(thrown, 'testCodeFailure');
    };
    try {
      const result = this.callBody(this.context);
      if (typeof result?.then === 'function') this.built = Promise.resolve(result).catch(refuse);
    } catch (thrown) {
      refuse(thrown);
    }
    if (this.built) this.root.building.push(this.built);
  }

  async perform() {
    const parent = /** @type {Task} */ (this.parent);
    await this.unlessStopped(this.built);
    if (this.error) return;
    try {
      await parent.runHooks(parent.hooks.before);
      await this.runHooks(this.hooks.before);
      this.startClock();
      this.isOpen = true;
      for (const child of this.children.slice()) child.start();
      await this.awaitChildren();
    } catch (thrown) {
      this.failWith(thrown);
    }
    this.stopClock();
    this.hasRun = true;
    await this.cleanUp(this.hooks.after);
    this.checkExpectation();
  }
}

module.exports = { Suite, Task, now, timeSince };
