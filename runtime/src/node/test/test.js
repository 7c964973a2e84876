// @ts-check
'use strict';
// `node:test`.

const { HookRun, current } = require('node/test/activity');
const { callerPlace, register } = require('node/test/context');
const { processRoot } = require('node/test/harness');
const { sortArguments } = require('node/test/options');

/** The test or suite in which something is being declared. */
function enclosing() {
  const activity = current.getStore();
  return (activity instanceof HookRun ? activity.owner : activity) ?? processRoot();
}

/** @param {'test' | 'suite'} type */
function declarer(type) {
  /** @type {(marks?: object) => (name?: unknown, options?: unknown, body?: unknown) => Promise<void>} */
  const variant = (marks) => (name, options, body) => {
    const task = enclosing().add(type, { ...sortArguments(name, options, body), ...marks }, callerPlace());
    // A suite starts the children that its function has declared.
    if (task.parent.type === 'suite' && !task.parent.isOpen) return Promise.resolve();
    return task.root.startWhenPrepared(task);
  };
  const declare = Object.defineProperty(variant(), 'name', { value: type });
  const variants = ['expectFailure', 'skip', 'todo', 'only'].map((mark) => [mark, variant({ [mark]: true })]);
  return Object.assign(declare, Object.fromEntries(variants));
}

/** @type {(kind: string) => (body: Function, options?: object) => void} */
const hookDeclarer = (kind) => (body, options) => enclosing().addHook(kind, body, options, callerPlace());

function getTestContext() {
  const activity = current.getStore();
  return (activity instanceof HookRun ? activity.subject : activity)?.context;
}

/** @param {unknown} [options] */
const run = (options) => require('node/test/run').run(options);

const test = declarer('test');
const suite = declarer('suite');

module.exports = Object.assign(test, {
  after: hookDeclarer('after'),
  afterEach: hookDeclarer('afterEach'),
  before: hookDeclarer('before'),
  beforeEach: hookDeclarer('beforeEach'),
  describe: suite,
  getTestContext,
  it: test,
  run,
  suite,
  test,
  mock: new (require('node/test/mock/tracker').MockTracker)(),
  snapshot: {
    /** @param {unknown} serializers */
    setDefaultSnapshotSerializers: (serializers) =>
      require('node/test/snapshot').setDefaultSnapshotSerializers(serializers),
    /** @param {unknown} resolver */
    setResolveSnapshotPath: (resolver) => require('node/test/snapshot').setResolveSnapshotPath(resolver),
  },
  assert: { register },
});
