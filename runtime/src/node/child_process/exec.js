// @ts-check
'use strict';
// `execFile` and `exec`, which collect a child's output.

const { Buffer } = require('buffer');
const { clearTimeout, setTimeout } = require('timers');
const { codedError } = require('host/validate');
const { DEFAULT_MAX_BUFFER, checkLimits, sortArguments, throughShell } = require('node/child_process/options');
const { spawn } = require('node/child_process/spawn');

/** @typedef {Record<string, any>} Options */

/**
 * Collects a stream up to `limit` bytes, and gives the function that joins them.
 * @param {any} stream
 * @param {string | undefined} encoding
 * @param {number} limit
 * @param {() => void} onOverflow
 */
function collect(stream, encoding, limit, onOverflow) {
  /** @type {any[]} */
  const chunks = [];
  let size = 0;
  if (encoding) stream?.setEncoding(encoding);
  stream?.on('data', (/** @type {any} */ chunk) => {
    const room = limit - size;
    size += typeof chunk === 'string' ? Buffer.byteLength(chunk, stream.readableEncoding) : chunk.length;
    chunks.push(size > limit ? chunk.slice(0, Math.max(room, 0)) : chunk);
    if (size > limit) onOverflow();
  });
  return () => (encoding || stream?.readableEncoding ? chunks.join('') : Buffer.concat(chunks));
}

/**
 * Such as `ENOENT`, for the negative exit code of a child that did not start.
 * @param {number} errno
 */
const nameOfError = (errno) => require('host/system_errors').systemError(errno, '').code;

/**
 * @param {string} file
 * @param {...any} rest The arguments, the options and the callback.
 */
function execFile(file, ...rest) {
  const { args, options, callback } = sortArguments(rest);
  checkLimits(options);
  const { timeout, killSignal, maxBuffer = DEFAULT_MAX_BUFFER } = options;
  const child = spawn(file, args, { ...options, stdio: undefined, timeout: undefined });
  const wanted = 'encoding' in options ? options.encoding : 'utf8';
  const encoding = Buffer.isEncoding(wanted) ? wanted : undefined;
  /** @type {any} */
  let failure = null;
  let isOver = false;

  const closeOutputs = () => [child.stdout, child.stderr].forEach((stream) => stream?.destroy());
  const kill = () => {
    closeOutputs();
    try {
      child.kill(killSignal ?? undefined);
    } catch (error) {
      failure = error;
      finish();
    }
  };
  const timer = timeout > 0 ? setTimeout(kill, timeout) : undefined;
  const outputs = ['stdout', 'stderr'].map((name) =>
    collect(child[name], encoding, maxBuffer ?? Infinity, () => {
      failure ??= codedError(RangeError, 'ERR_CHILD_PROCESS_STDIO_MAXBUFFER', `${name} maxBuffer length exceeded`);
      kill();
    }),
  );

  /**
   * @param {number | null} [code]
   * @param {string | null} [signal]
   */
  function finish(code, signal) {
    if (isOver) return;
    isOver = true;
    clearTimeout(timer);
    if (!callback) return;
    const [stdout, stderr] = outputs.map((join) => join());
    if (failure || code !== 0 || signal !== null) {
      const command = [file, ...args].join(' ');
      failure ??= Object.assign(new Error(`Command failed: ${command}\n${stderr}`), {
        code: code && code < 0 ? nameOfError(code) : code,
        killed: child.killed,
        signal,
      });
      failure.cmd = command;
    }
    callback(failure, stdout, stderr);
  }

  child.on('close', finish).on('error', (/** @type {Error} */ error) => {
    failure = error;
    closeOutputs();
    finish();
  });
  return child;
}

/**
 * @param {string} command
 * @param {any} [options]
 * @param {Function} [callback]
 */
function exec(command, options, callback) {
  if (typeof options === 'function') return exec(command, undefined, options);
  // Through the module, since tools that watch for commands replace its `execFile`.
  return require('child_process').execFile(command, throughShell(command, options), callback);
}

for (const run of /** @type {Function[]} */ ([exec, execFile])) {
  const value = (/** @type {unknown[]} */ ...args) => {
    const { promise, resolve, reject } = Promise.withResolvers();
    const child = run(...args, (/** @type {any} */ error, /** @type {any} */ stdout, /** @type {any} */ stderr) => {
      if (error) reject(Object.assign(error, { stdout, stderr }));
      else resolve({ stdout, stderr });
    });
    return Object.assign(promise, { child });
  };
  Object.defineProperty(value, 'name', { value: run.name });
  Object.defineProperty(run, Symbol.for('nodejs.util.promisify.custom'), { value });
}

module.exports = { exec, execFile };
