// @ts-check
'use strict';
// Checks the arguments of the functions that start a child, and brings them into one form.

const process = require('process');
const { emitWarning } = require('host/loop');
const { signalNumber } = require('node/process/signals');
const { checkInteger, checkType, codedError, invalidType, invalidValue, outOfRange } = require('host/validate');

/** @typedef {Record<string, any>} Options */
/** @typedef {'ignore' | 'pipe' | 'ipc' | number} Slot What the child finds at one of its descriptors. */

const DEFAULT_MAX_BUFFER = 1024 * 1024;

let hasWarnedOfShell = false;

/** @type {(value: unknown) => boolean} */
const isGiven = (value) => value !== undefined && value !== null;

/**
 * The system would cut the text short there.
 * @param {unknown} text
 * @param {string} name
 */
function refuseNullBytes(text, name) {
  if (typeof text === 'string' && text.includes('\0')) {
    throw invalidValue(name, text, 'must be a string without null bytes');
  }
}

/**
 * @param {unknown} text
 * @param {string} name
 */
function checkText(text, name) {
  checkType(text, name, 'string');
  refuseNullBytes(text, name);
}

/**
 * @param {any} path A string, bytes or a `file:` URL.
 * @param {string} name
 * @returns {string}
 */
function toPath(path, name) {
  let text = path;
  if (path instanceof Uint8Array) text = require('buffer').Buffer.from(path).toString();
  else if (path?.href && path.protocol) text = require('url').fileURLToPath(path);
  if (typeof text !== 'string') throw invalidType(name, 'of type string or an instance of Buffer or URL', path);
  if (text.includes('\0')) throw invalidValue(name, path, 'must be a string, Uint8Array, or URL without null bytes');
  return text;
}

/** @param {Options} options */
function checkLimits({ timeout, maxBuffer, killSignal }) {
  if (isGiven(timeout)) {
    checkType(timeout, 'timeout', 'number');
    if (!(Number.isInteger(timeout) && timeout >= 0)) throw outOfRange('timeout', 'an unsigned integer', timeout);
  }
  if (isGiven(maxBuffer)) {
    checkType(maxBuffer, 'options.maxBuffer', 'number');
    if (!(maxBuffer >= 0)) throw outOfRange('options.maxBuffer', 'a positive number', maxBuffer);
  }
  if (typeof killSignal === 'string' || typeof killSignal === 'number') signalNumber(killSignal);
  else if (isGiven(killSignal)) throw invalidType('options.killSignal', 'one of type string or number', killSignal);
}

/** @param {Options} options */
function checkOptions(options) {
  for (const name of ['detached', 'windowsHide', 'windowsVerbatimArguments']) {
    if (isGiven(options[name])) checkType(options[name], `options.${name}`, 'boolean');
  }
  for (const name of ['uid', 'gid']) {
    if (isGiven(options[name])) checkInteger(options[name], `options.${name}`, -(2 ** 31), 2 ** 31 - 1);
  }
  const { shell, argv0 } = options;
  if (isGiven(shell) && typeof shell !== 'boolean' && typeof shell !== 'string') {
    throw invalidType('options.shell', 'one of type boolean or string', shell);
  }
  refuseNullBytes(shell, 'options.shell');
  if (isGiven(argv0)) checkText(argv0, 'options.argv0');
}

/**
 * Inherited properties count, so that `Object.create(process.env)` works.
 * @param {Options} env
 */
function toPairs(env) {
  const pairs = [];
  for (const name in env) {
    const value = env[name];
    if (value === undefined) continue;
    refuseNullBytes(name, `options.env['${name}']`);
    refuseNullBytes(value, `options.env['${name}']`);
    pairs.push(`${name}=${value}`);
  }
  return pairs;
}

/**
 * The options, with `file`, `args` (from the program's own name on) and `envPairs`.
 * @param {string} file
 * @param {any} [givenArgs] It may be left out.
 * @param {any} [givenOptions]
 * @returns {Options}
 */
function normalize(file, givenArgs, givenOptions) {
  checkText(file, 'file');
  if (file === '') throw invalidValue('file', file, 'cannot be empty');
  const hasArgs = Array.isArray(givenArgs) || !isGiven(givenArgs);
  if (!hasArgs && typeof givenArgs !== 'object') throw invalidType('args', 'of type object', givenArgs);
  /** @type {string[]} */
  let args = hasArgs ? [...(givenArgs ?? [])] : [];
  args.forEach((argument, at) => refuseNullBytes(argument, `args[${at}]`));
  const given = hasArgs ? givenOptions : givenArgs;
  if (given !== undefined) checkType(given, 'options', 'object');
  /** @type {Options} */
  const options = { __proto__: null, ...given };
  if (isGiven(options.cwd)) options.cwd = toPath(options.cwd, 'options.cwd');
  checkOptions(options);
  options.file = file;
  if (options.shell) {
    if (args.length > 0 && !hasWarnedOfShell) {
      hasWarnedOfShell = true;
      const warning =
        'Passing args to a child process with shell option true can lead to security vulnerabilities, ' +
        'as the arguments are not escaped, only concatenated.';
      emitWarning(warning, 'DeprecationWarning', 'DEP0190');
    }
    options.file = options.shell === true ? '/bin/sh' : options.shell;
    args = ['-c', [file, ...args].join(' ')];
  }
  options.args = [options.argv0 ?? options.file, ...args];
  options.envPairs = toPairs(options.env || process.env);
  return options;
}

/**
 * The arguments of `execFile` and `execFileSync`, of which each may be left out.
 * @param {any[]} rest What follows the file.
 * @returns {{ args: string[], options: Options, callback: Function | undefined }}
 */
function sortArguments([...rest]) {
  if (typeof rest[0] === 'function' || (isGiven(rest[0]) && typeof rest[0] === 'object' && !Array.isArray(rest[0]))) {
    rest.unshift([]);
  }
  if (typeof rest[1] === 'function') rest.splice(1, 0, undefined);
  const [args, options, callback] = rest;
  if (isGiven(options)) checkType(options, 'options', 'object');
  if (isGiven(callback)) checkType(callback, 'callback', 'function');
  return { args: args ?? [], options: { __proto__: null, ...options }, callback: callback ?? undefined };
}

/**
 * The options with which `exec` and `execSync` run a command.
 * @param {unknown} command
 * @param {Options | undefined} options
 * @returns {Options}
 */
function throughShell(command, options) {
  checkText(command, 'command');
  return { __proto__: null, ...options, shell: typeof options?.shell === 'string' ? options.shell : true };
}

/**
 * @param {any} entry
 * @param {number} at
 * @returns {Slot}
 */
function toSlot(entry, at) {
  if (!isGiven(entry)) return at < 3 ? 'pipe' : 'ignore';
  if (entry === 'ignore' || entry === 'pipe' || entry === 'ipc') return entry;
  if (entry === 'overlapped' || (typeof entry === 'number' && entry < 0)) return 'pipe';
  if (entry === 'inherit') return at;
  const descriptor = [entry, entry.fd, entry._handle?.fd].find((number) => typeof number === 'number' && number >= 0);
  if (descriptor !== undefined) return descriptor;
  if (typeof entry !== 'string' && !ArrayBuffer.isView(entry)) throw invalidValue('stdio', entry);
  const shown = require('inspect').inspect(entry);
  const message = `Asynchronous forks do not support Buffer, TypedArray, DataView or string input: ${shown}`;
  throw codedError(TypeError, 'ERR_INVALID_SYNC_FORK_INPUT', message);
}

/**
 * At least three slots, for the option `stdio`.
 * @param {unknown} stdio
 * @returns {Slot[]}
 */
function toSlots(stdio) {
  const isName = typeof stdio === 'string' && ['ignore', 'pipe', 'overlapped', 'inherit'].includes(stdio);
  if (!isName && !Array.isArray(stdio)) throw invalidValue('stdio', stdio);
  const entries = Array.isArray(stdio) ? stdio : [stdio, stdio, stdio];
  const slots = Array.from({ length: Math.max(entries.length, 3) }, (_, at) => toSlot(entries[at], at));
  if (slots.indexOf('ipc') !== slots.lastIndexOf('ipc')) {
    throw codedError(Error, 'ERR_IPC_ONE_PIPE', 'Child process can have only one IPC pipe');
  }
  return slots;
}

/**
 * Such as `spawn git ENOENT`.
 * @param {string} code
 * @param {string} syscall
 * @param {Options} options
 */
function startError(code, syscall, { file, args }) {
  const error = require('host/system_errors').systemError(code, `${syscall} ${file}`);
  return Object.assign(error, { path: file, spawnargs: args.slice(1) });
}

module.exports = {
  DEFAULT_MAX_BUFFER,
  checkLimits,
  isGiven,
  normalize,
  refuseNullBytes,
  sortArguments,
  startError,
  throughShell,
  toPath,
  toSlots,
};
