// @ts-check
'use strict';
// `ChildProcess`.

const EventEmitter = require('events');
const process = require('process');
const { nextTick } = require('host/loop');
const { signalName, signalNumber } = require('node/process/signals');
const { systemError } = require('host/system_errors');
const { checkOneOf, checkType, invalidType } = require('host/validate');
const { startError, toSlots } = require('node/child_process/options');

/** @typedef {Record<string, any>} Options */
/** @typedef {Record<string | symbol, any>} Child */

/** Failures to start that are `error` events. The others are thrown. */
const LATE_FAILURES = ['EACCES', 'EAGAIN', 'EMFILE', 'ENFILE', 'ENOENT'];

/**
 * How many of the child's exit and its outputs are still to end before `close`.
 * @type {WeakMap<Child, number>}
 */
const unfinished = new WeakMap();

/**
 * Streams that were handed to another child, whose data is no longer this process's to take.
 * @type {WeakSet<object>}
 */
const handedOn = new WeakSet();

/** @this {Child} */
function ChildProcess() {
  EventEmitter.call(this);
  this.connected = false;
  this.signalCode = null;
  this.exitCode = null;
  this.killed = false;
  this.spawnfile = null;
  this._handle = null;
  require('diagnostics_channel').channel('child_process').publish({ process: this });
}
Object.setPrototypeOf(ChildProcess.prototype, EventEmitter.prototype);
Object.setPrototypeOf(ChildProcess, EventEmitter);

/**
 * Makes `close` wait for something, and gives the function that says it is over.
 * @param {Child} child
 */
function holdClose(child) {
  unfinished.set(child, (unfinished.get(child) ?? 0) + 1);
  return () => {
    const left = (unfinished.get(child) ?? 0) - 1;
    unfinished.set(child, left);
    if (left === 0) child.emit('close', child.exitCode, child.signalCode);
  };
}

/**
 * Output that nothing reads would hold `close` back for ever.
 * @param {Child} child
 */
function discardUnread(child) {
  for (const stream of child.stdio ?? []) {
    if (stream?.readable && !handedOn.has(stream) && stream.listenerCount('readable') === 0) stream.resume();
  }
}

/**
 * Stops reading a socket that the child is to read.
 * @param {any} stream
 */
function handOn(stream) {
  if (!stream?._handle || typeof stream.pause !== 'function' || !stream.readable) return;
  handedOn.add(stream);
  stream.pause();
  stream._handle.readStop?.();
  stream._readableState.reading = false;
}

/**
 * @param {Child} child
 * @param {unknown[]} slots
 * @param {(number | null)[]} pipes
 * @param {string} serialization
 */
function openPipes(child, slots, pipes, serialization) {
  child.stdio = pipes.map((fd, at) => {
    if (fd === null) return null;
    if (slots[at] === 'ipc') {
      require('node/child_process/channel').connectToChild(child, fd, serialization, holdClose(child));
      return null;
    }
    const socket = new (require('net').Socket)({ fd, readable: at > 0, writable: at === 0 || at > 2 });
    if (at > 0) socket.once('close', holdClose(child));
    return socket;
  });
  [child.stdin, child.stdout, child.stderr] = child.stdio;
}

/**
 * @param {unknown} list
 * @param {string} name
 */
function optionalList(list, name) {
  if (list !== undefined && !Array.isArray(list)) throw invalidType(name, 'an instance of Array', list);
  return [...(list ?? [])];
}

/**
 * @param {Options} options
 * @returns {Options}
 */
function planOf(options) {
  checkType(options, 'options', 'object');
  const { file, cwd, detached, uid, gid, serialization = 'json' } = options;
  const slots = toSlots(options.stdio || 'pipe');
  checkOneOf(serialization, 'options.serialization', [undefined, 'json', 'advanced']);
  const envPairs = optionalList(options.envPairs, 'options.envPairs');
  if (options.envPairs === undefined) envPairs.push(...Object.entries(process.env).map((pair) => pair.join('=')));
  if (slots.includes('ipc')) {
    envPairs.push(`NODE_CHANNEL_FD=${slots.indexOf('ipc')}`, `NODE_CHANNEL_SERIALIZATION_MODE=${serialization}`);
  }
  checkType(file, 'options.file', 'string');
  const args = optionalList(options.args, 'options.args');
  return { file, args, envPairs, cwd, detached, uid, gid, slots, serialization };
}

/**
 * @this {Child}
 * @param {Options} options
 */
ChildProcess.prototype.spawn = function (options) {
  const plan = planOf(options);
  this.spawnfile = plan.file;
  this.spawnargs = plan.args;
  const release = holdClose(this);
  /** @param {[string, ...unknown[]]} event */
  const end = (...event) => {
    this._handle = null;
    this.stdin?.destroy();
    nextTick(discardUnread, this);
    this.emit(...event);
    release();
  };
  const slots = plan.slots.map((/** @type {unknown} */ slot) => (slot === 'ipc' ? 'pipe' : slot));
  const { handle, pid, pipes, failure } = natives.start(
    { ...plan, slots },
    (/** @type {number | null} */ code, /** @type {number | null} */ signal) => {
      this.exitCode = code;
      this.signalCode = signalName(signal);
      end('exit', this.exitCode, this.signalCode);
    },
  );
  this.pid = pid;
  if (pipes) openPipes(this, plan.slots, pipes, plan.serialization);
  if (failure === undefined) {
    this._handle = handle;
    if (Array.isArray(options.stdio)) handOn(options.stdio[0]);
    nextTick(() => this.emit('spawn'));
    return 0;
  }
  if (!LATE_FAILURES.includes(failure)) {
    for (const stream of this.stdio ?? []) stream?.destroy();
    throw systemError(failure, 'spawn');
  }
  const error = startError(failure, 'spawn', plan);
  nextTick(() => {
    this.exitCode = error.errno;
    end('error', error);
  });
  return error.errno;
};

/**
 * @this {Child}
 * @param {string | number} [signal]
 */
ChildProcess.prototype.kill = function (signal = 'SIGTERM') {
  const number = signal === 0 ? 0 : signalNumber(signal);
  if (!this._handle) return false;
  const failure = natives.signal(this._handle, number);
  if (failure === undefined) return (this.killed = true);
  if (failure === 'EINVAL') throw systemError(failure, 'kill');
  if (failure !== 'ESRCH') this.emit('error', systemError(failure, 'kill'));
  return false;
};

/** @this {Child} */
ChildProcess.prototype.ref = function () {
  natives.keepAlive(this._handle, true);
};

/** @this {Child} */
ChildProcess.prototype.unref = function () {
  natives.keepAlive(this._handle, false);
};

Object.assign(ChildProcess.prototype, {
  /** @this {Child} */
  [Symbol.dispose]() {
    if (!this.killed) this.kill();
  },
});

module.exports = { ChildProcess };
