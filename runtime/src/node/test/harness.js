// @ts-check
'use strict';
// Ties the tests that run in this process to it: its uncaught errors, its end and its exit status.

const flags = require('host/flags');
const { HookRun, current } = require('node/test/activity');
const { adviceOn, failure, isFailure } = require('node/test/failure');
const { settingsFromFlags } = require('node/test/options');
const { Root } = require('node/test/root');
const process = require('process');
const { inspect } = require('util');

/** @typedef {import('./root').Root} AnyRoot */

/** @type {AnyRoot | undefined} The root to which `test()` adds. */
let activeRoot;

/** @param {unknown} value */
function asText(value) {
  try {
    return String(value);
  } catch {
    return inspect(value);
  }
}

/** @type {(activity: any, error: unknown, event: string) => string} */
function describeLateError(activity, error, event) {
  const late = `generated asynchronous activity after the test ended. This activity created the error "${asText(error)}"`;
  const advice = adviceOn(error).map((/** @type {string} */ line) => `\n  = help: ${line}`);
  if (!activity) {
    return `Error: A resource ${late} which triggered an ${event} event, caught by the test runner.${advice.join('')}`;
  }
  const { place } = activity;
  const where = place ? ` at ${require('node/test/reporters/text').showPlace(place)}` : '';
  const who = `${activity instanceof HookRun ? 'Test hook' : 'Test'} "${activity.name}"${where}`;
  const outcome = `and would have caused the test to fail, but instead triggered an ${event} event.`;
  return `Error: ${who} ${late} ${outcome}${advice.join('')}`;
}

/**
 * Makes `root` the one to which `test()` adds, until the process has nothing left to do.
 * @param {AnyRoot} root
 * @param {() => unknown} conclude
 */
function install(root, conclude) {
  /** @type {(event: string) => (error: unknown) => void} */
  const catcher = (event) => (error) => {
    const activity = current.getStore();
    // The file itself has failed to load, or the reporters have.
    if (!activity && root.isPreparing) {
      uninstall();
      // Thrown from this listener, it would end the process with the status of a listener's failure.
      return require('host/loop').nextTick(() => {
        throw error;
      });
    }
    if (activity && !activity.isFinished) {
      activity.fail(isFailure(error) ? error : failure(error, event));
      activity.stop();
    } else {
      root.diagnostics.push(describeLateError(activity, error, event));
      root.isSuccess = false;
    }
  };
  let hasRunHooks = false;
  const end = () => {
    if (root.children.length === 0 && root.hooks.after.length > 0 && !hasRunHooks) {
      hasRunHooks = true;
      // The immediate brings the loop round to `beforeExit` again, even if a hook never settles.
      require('timers').setImmediate(() => root.runAfterHooks());
    } else if (!root.isFinished) {
      uninstall();
      conclude();
    }
  };
  const listeners = Object.entries({
    uncaughtException: catcher('uncaughtException'),
    unhandledRejection: catcher('unhandledRejection'),
    beforeExit: end,
  });
  const uninstall = () => {
    for (const [event, listener] of listeners) process.removeListener(event, listener);
    if (activeRoot === root) activeRoot = undefined;
  };
  for (const [event, listener] of listeners) process.on(event, listener);
  activeRoot = root;
  if (root.settings.forceExit) root.onDrained = end;
}

/**
 * Imports the file that has `globalSetup` and `globalTeardown`, calls the first, and gives the second.
 * @param {string | undefined} file
 * @param {string} folder
 * @returns {Promise<(() => unknown) | undefined>}
 */
async function setUpGlobally(file, folder) {
  if (file === undefined) return undefined;
  const { checkType } = require('host/validate');
  const loaded = await require('node/test/files').importFile(require('path').resolve(folder, file));
  const { globalSetup, globalTeardown } = { ...loaded.default, ...loaded };
  if (globalSetup) checkType(globalSetup, 'globalSetupModule.globalSetup', 'function');
  if (globalTeardown) checkType(globalTeardown, 'globalSetupModule.globalTeardown', 'function');
  await globalSetup?.();
  return globalTeardown;
}

/** The root of a file that is run as a program, by a person or by the runner. */
function startAlone() {
  const settings = settingsFromFlags();
  const isPart = process.env.ESPALIER_TEST_MARK !== undefined;
  if (isPart) settings.heedsOnly = settings.only;
  const output = isPart ? require('node/test/wire').openToRunner() : require('node/test/output').openFromFlags();
  const root = new Root(settings, output.emit);
  root.loadingFile = process.argv[1];
  const setupFile = isPart ? undefined : flags.value('test-global-setup');
  const setUp = setupFile === undefined ? undefined : setUpGlobally(setupFile, process.cwd());
  root.prepare(Promise.all([output.ready, setUp]));
  install(root, async () => {
    root.conclude({ file: isPart ? process.argv[1] : undefined, isPart });
    if (!root.isSuccess) process.exitCode = 1;
    if (setUp) await (await setUp)?.();
    await output.close();
    if (settings.forceExit) process.exit();
  });
  return root;
}

const processRoot = () => activeRoot ?? startAlone();

module.exports = { install, processRoot, setUpGlobally };
