// @ts-check
'use strict';
// `spawn` and `fork`.

const process = require('process');
const { clearTimeout, setTimeout } = require('timers');
const { nextTick } = require('host/loop');
const { AbortError, checkSignal, checkType, codedError, invalidType } = require('host/validate');
const { ChildProcess } = require('node/child_process/child');
const { checkLimits, isGiven, normalize, refuseNullBytes, toPath } = require('node/child_process/options');

/** @typedef {Record<string, any>} Options */

/**
 * Calls `finish` when the child has ended, or has failed to start.
 * @param {any} child
 * @param {() => void} finish
 */
function whenOver(child, finish) {
  if (child.pid === undefined) nextTick(finish);
  else child.once('exit', finish);
}

/**
 * @param {string} file
 * @param {string[] | Options} [args]
 * @param {Options} [given]
 */
function spawn(file, args, given) {
  const options = normalize(file, args, given);
  const { timeout, signal } = options;
  checkLimits({ timeout, killSignal: options.killSignal });
  checkSignal(signal, 'options.signal');
  const killSignal = options.killSignal ?? undefined;
  const child = new ChildProcess();
  child.spawn(options);
  if (timeout > 0) {
    const timer = setTimeout(() => child.kill(killSignal), timeout);
    whenOver(child, () => clearTimeout(timer));
  }
  const abort = () => {
    if (child.kill(killSignal)) child.emit('error', new AbortError(signal));
  };
  if (signal?.aborted) {
    nextTick(abort);
  } else if (signal) {
    const listening = require('events').addAbortListener(signal, abort);
    whenOver(child, () => listening[Symbol.dispose]());
  }
  return child;
}

/** This process's flags, without the code that it was given to run, which would fork again. */
function inheritedFlags() {
  /** @type {string[]} */
  const flags = process.execArgv;
  const at = flags.findIndex((flag) => /^(-e|-p|-pe|--eval|--print)$/.test(flag));
  const withoutCode = at < 0 ? flags : flags.toSpliced(at, /^(-e|--eval)$/.test(flags[at + 1]) ? 3 : 2);
  return withoutCode.filter((flag) => !/^--(eval|print)=/.test(flag));
}

/**
 * @param {unknown} modulePath
 * @param {any} [givenArgs]
 * @param {any} [givenOptions]
 */
function fork(modulePath, givenArgs, givenOptions) {
  const path = toPath(modulePath, 'modulePath');
  const hasArgs = Array.isArray(givenArgs) || !isGiven(givenArgs);
  if (!hasArgs && typeof givenArgs !== 'object') throw invalidType('args', 'an instance of Array', givenArgs);
  const given = hasArgs ? givenOptions : givenArgs;
  if (isGiven(given)) checkType(given, 'options', 'object');
  /** @type {Options} */
  const options = { __proto__: null, ...given, shell: false };
  const execPath = options.execPath || process.execPath;
  refuseNullBytes(execPath, 'options.execPath');
  const flags = [...(options.execArgv || inheritedFlags())];
  flags.forEach((flag, at) => refuseNullBytes(flag, `options.execArgv[${at}]`));
  if (!Array.isArray(options.stdio)) {
    const kind = typeof options.stdio === 'string' ? options.stdio : options.silent ? 'pipe' : 'inherit';
    options.stdio = [...require('node/child_process/options').toSlots(kind), 'ipc'];
  } else if (!options.stdio.includes('ipc')) {
    const message = "Forked processes must have an IPC channel, missing value 'ipc' in options.stdio";
    throw codedError(Error, 'ERR_CHILD_PROCESS_IPC_REQUIRED', message);
  }
  return spawn(execPath, [...flags, path, ...((hasArgs && givenArgs) || [])], options);
}

module.exports = { fork, spawn };
