// @ts-check
'use strict';
// `spawnSync`, `execFileSync` and `execSync`.

const process = require('process');
const { Buffer } = require('buffer');
const { signalName, signalNumber } = require('node/process/signals');
const { codedError, invalidType } = require('host/validate');
const { DEFAULT_MAX_BUFFER, checkLimits, isGiven, normalize } = require('node/child_process/options');
const { sortArguments, startError, throughShell, toSlots } = require('node/child_process/options');

/** @typedef {Record<string, any>} Options */

/** @param {Options} options */
function inputOf({ input, encoding }) {
  if (!input) return undefined;
  if (typeof input === 'string') return Buffer.from(input, encoding === 'buffer' ? undefined : encoding);
  if (ArrayBuffer.isView(input)) return input;
  throw invalidType('options.stdio[0]', 'of type string or an instance of Buffer, TypedArray, or DataView', input);
}

/**
 * @param {string} file
 * @param {string[] | Options} [args]
 * @param {Options} [given]
 * @returns {Options}
 */
function spawnSync(file, args, given) {
  const options = normalize(file, args, given);
  checkLimits(options);
  const slots = (options.slots = toSlots(options.stdio || 'pipe'));
  if (slots.includes('ipc')) throw codedError(Error, 'ERR_IPC_SYNC_FORK', 'IPC cannot be used with synchronous forks');
  const input = inputOf(options);
  if (input) slots[0] = 'pipe';
  const { encoding, timeout, killSignal, maxBuffer = DEFAULT_MAX_BUFFER } = options;
  const signal = signalNumber(isGiven(killSignal) ? killSignal : 'SIGTERM');
  const ended = natives.run(options, input, timeout, maxBuffer || Infinity, signal);
  if (typeof ended === 'string') {
    const error = startError(ended, 'spawnSync', options);
    return { error, status: null, signal: null, output: null, pid: 0, stdout: undefined, stderr: undefined };
  }
  const isText = encoding && encoding !== 'buffer';
  const output = ended.output.map(
    (/** @type {ArrayBuffer | null} */ bytes) =>
      bytes && (isText ? Buffer.from(bytes).toString(encoding) : Buffer.from(bytes)),
  );
  return {
    ...(ended.failure && { error: startError(ended.failure, 'spawnSync', options) }),
    status: ended.status,
    signal: signalName(ended.signal),
    output,
    pid: ended.pid,
    stdout: output[1],
    stderr: output[2],
  };
}

/**
 * The child's standard output. It throws unless the child has succeeded.
 * @param {Options} result
 * @param {Options} options
 * @param {string} command
 */
function outputOf(result, options, command) {
  if (!options.stdio && result.stderr?.length > 0) process.stderr.write(result.stderr);
  if (!result.error && result.status === 0) return result.stdout;
  const complaint = result.stderr?.length > 0 ? `\n${result.stderr}` : '';
  throw Object.assign(result.error ?? new Error(`Command failed: ${command}${complaint}`), result);
}

/**
 * @param {string} file
 * @param {...any} rest The arguments and the options.
 */
function execFileSync(file, ...rest) {
  const { args, options } = sortArguments(rest);
  const result = spawnSync(file, args, options);
  return outputOf(result, options, [options.argv0 || file, ...(Array.isArray(args) ? args : [])].join(' '));
}

/**
 * @param {string} command
 * @param {Options} [given]
 */
function execSync(command, given) {
  const options = throughShell(command, given);
  return outputOf(spawnSync(command, options), options, command);
}

module.exports = { execFileSync, execSync, spawnSync };
