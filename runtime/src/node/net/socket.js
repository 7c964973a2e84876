// @ts-check
'use strict';
// `net.Socket`: a duplex stream over a handle.

const { Buffer } = require('buffer');
const { Duplex } = require('node/stream/duplex');
const { clearTimeout, setTimeout } = require('timers');
const { asyncContext, emitWarning, nextTick, replaceAsyncContext } = require('host/loop');
const { systemError } = require('host/system_errors');
const { checkInteger, checkType, codedError, invalidType, invalidValue, outOfRange } = require('host/validate');
const { checkBlockList, defineClass, keepAliveDelay, normalizeArguments } = require('node/net/arguments');
const { Handle, PENDING, descriptorType } = require('node/net/handle');

/** @typedef {Record<string, any>} Options */
/** @typedef {(error?: Error | null) => void} Done */
/** @typedef {{ chunk: string | Uint8Array, encoding: string }} Write */

const STATE = Symbol('socket state');
const LONGEST_TIMEOUT = 2 ** 31 - 1;
const OBJECT_MODES = ['objectMode', 'readableObjectMode', 'writableObjectMode'];
const STREAM_OPTIONS = { emitClose: false, autoDestroy: true, decodeStrings: false };

class SocketState {
  /** @type {any} */
  timer = null;
  noDelay = false;
  keepAlive = false;
  /** @type {(number | undefined)[]} What follows the first argument of the handle's `setKeepAlive`. */
  keepAliveTiming = [0];
  /** @type {number | undefined} */
  typeOfService;
  /** @type {any} */
  blockList;
  /** @type {any} The `BoundSocket` to connect from. */
  bound;
  /** @type {any} What takes the input in place of the stream: the `onread` option's buffer, or a TLS session. */
  reader;
  /** @type {{ done: Done, context: unknown, waiting: number } | undefined} The write that the handle has in hand. */
  write;
  /** @type {Write[] | undefined} What waits for the connection. */
  earlyWrites;
  resets = false;
  // The totals of a handle that has closed.
  bytesRead = 0;
  bytesWritten = 0;
}

/**
 * @param {number | Error} status
 * @param {string} syscall
 * @returns {Error}
 */
const errorOf = (status, syscall) => (typeof status === 'number' ? systemError(status, syscall) : status);
/** @type {(socket: any) => SocketState} */
const stateOf = (socket) => socket[STATE];
const closedError = () => codedError(Error, 'ERR_SOCKET_CLOSED', 'Socket is closed');

/**
 * @this {any}
 * @param {Options | number} [given]
 */
function Socket(given) {
  if (!(this instanceof Socket)) return Reflect.construct(Socket, [given]);
  const options = typeof given === 'number' ? { fd: given } : (given ?? {});
  const mode = OBJECT_MODES.find((name) => options[name]);
  if (mode) throw invalidValue(`options.${mode}`, options[mode], 'is not supported');
  initialize(this, options);
}

/**
 * @param {any} socket
 * @param {Options} options
 */
function initialize(socket, options) {
  const state = new SocketState();
  state.noDelay = Boolean(options.noDelay);
  state.keepAlive = Boolean(options.keepAlive);
  if (options.keepAliveInitialDelay !== undefined) state.keepAliveTiming = [keepAliveDelay(options)];
  if (options.typeOfService !== undefined) {
    state.typeOfService = checkInteger(options.typeOfService, 'options.typeOfService', 0, 255);
  }
  if (options.blockList) state.blockList = checkBlockList(options.blockList);
  if (options.onread) state.reader = require('node/net/user_buffer').UserBuffer.from(socket, options.onread);
  socket[STATE] = state;
  socket.connecting = false;
  socket._hadError = false;
  socket._handle = null;
  socket._parent = null;
  socket._host = null;
  Duplex.call(socket, { ...options, ...STREAM_OPTIONS, allowHalfOpen: Boolean(options.allowHalfOpen) });
  socket._sockname = null;
  socket._peername = null;
  socket.server = null;
  socket._server = null;
  socket.on('end', onEnd);

  let handle = options.handle;
  if (handle && !handle.readStart && require('node/net/bound_socket').isBound(handle)) {
    state.bound = require('node/net/bound_socket').takeOver(handle);
    return;
  }
  if (!handle && options.fd !== undefined) handle = openDescriptor(options.fd);
  if (!handle) return;
  attach(socket, handle);
  if (options.readable === false) return;
  if (options.pauseOnCreate) socket.pause();
  else if (!options.manualStart) socket.read(0);
}

/** @param {number} descriptor */
function openDescriptor(descriptor) {
  checkInteger(descriptor, 'fd', 0, 2 ** 31 - 1);
  const type = descriptorType(descriptor);
  if (type !== 'TCP' && type !== 'PIPE' && type !== 'TTY') {
    throw codedError(TypeError, 'ERR_INVALID_FD_TYPE', `Unsupported fd type: ${type}`);
  }
  const handle = new Handle(type === 'TCP');
  const status = handle.open(descriptor);
  if (status < 0) throw systemError(status, 'open');
  return handle;
}

/**
 * @param {any} socket
 * @param {any} handle
 */
function attach(socket, handle) {
  /** @type {SocketState} */
  const state = socket[STATE];
  socket._handle = handle;
  handle.onread = (/** @type {Uint8Array | number | Error} */ input) => {
    state.timer?.refresh();
    if (input instanceof Uint8Array && !state.reader) {
      if (!socket.push(input) && !socket.destroyed) handle.readStop();
    } else if (state.reader) {
      state.reader.receive(input);
    } else {
      endInput(socket, /** @type {number | Error} */ (input));
    }
  };
}

/**
 * @param {SocketState} state
 * @param {number | Error} status
 */
function finishWrite(state, status) {
  const { write } = state;
  if (!write) return;
  state.write = undefined;
  state.timer?.refresh();
  const outer = replaceAsyncContext(write.context);
  write.done(status === 0 ? null : errorOf(status, 'write'));
  replaceAsyncContext(outer);
}

/**
 * @param {any} socket
 * @param {number | Error} status
 */
function endInput(socket, status) {
  if (status !== 0) return void socket.destroy(errorOf(status, 'read'));
  socket.push(null);
  socket.read(0);
}

/** @this {any} */
function onEnd() {
  if (this.allowHalfOpen) return;
  this.write = writeAfterEnd;
  nextTick(() => this.writable && this.end());
}

/**
 * @this {any}
 * @param {unknown[]} values
 */
function writeAfterEnd(...values) {
  if (!this.writableEnded) return Object.getPrototypeOf(this).write.apply(this, values);
  const error = Object.assign(new Error('This socket has been ended by the other party'), { code: 'EPIPE' });
  const callback = values.slice(1).find((value) => typeof value === 'function');
  if (callback) nextTick(callback, error);
  this.destroy(error);
  return false;
}

/**
 * @param {any} socket
 * @param {number | Error} status
 * @param {Done} done
 */
function afterWrite(socket, status, done) {
  /** @type {SocketState} */
  const state = socket[STATE];
  state.timer?.refresh();
  if (status === 0) return done();
  if (status !== PENDING) return done(errorOf(status, 'write'));
  state.write = { done, context: asyncContext(), waiting: socket._handle.writeQueueSize };
  // A package that mocks the network may have given this socket the handle of another.
  socket._handle.onwritten = (/** @type {number | Error} */ outcome) => finishWrite(state, outcome);
}

/**
 * @param {any} socket
 * @param {Write[]} writes
 * @param {Done} done
 */
function writeOnceConnected(socket, writes, done) {
  socket[STATE].earlyWrites = writes;
  const onClose = () => {
    const message = 'Socket closed before the connection was established';
    done(codedError(Error, 'ERR_SOCKET_CLOSED_BEFORE_CONNECTION', message));
  };
  socket.once('close', onClose);
  socket.once('connect', () => {
    socket.off('close', onClose);
    socket[STATE].earlyWrites = undefined;
    socket._writeGeneric(true, writes, '', done);
  });
}

/** @param {any} socket */
function startReading(socket) {
  if (socket.connecting || !socket._handle || socket._handle.reading) return;
  if (socket[STATE].reader) socket[STATE].reader.resume();
  else socket._handle.readStart();
}

/** @param {any} socket */
function leaveServer(socket) {
  const server = socket._server;
  if (!server) return;
  server._connections--;
  server._emitCloseIfDrained?.();
}

class SocketMembers extends Duplex {
  /** @param {any[]} values */
  connect(...values) {
    const [options, callback] = normalizeArguments(values);
    require('node/net/connect').connect(this, options, callback);
    return this;
  }

  _read() {
    startReading(this);
  }

  /** @param {number} [size] */
  read(size) {
    if (stateOf(this).reader) startReading(this);
    return super.read(size);
  }

  pause() {
    stateOf(this).reader?.pause();
    return super.pause();
  }

  resume() {
    if (stateOf(this).reader) startReading(this);
    return super.resume();
  }

  /**
   * @param {string | Uint8Array} chunk
   * @param {string} encoding
   * @param {Done} done
   */
  _write(chunk, encoding, done) {
    this._writeGeneric(false, chunk, encoding, done);
  }

  /**
   * @param {Write[]} writes
   * @param {Done} done
   */
  _writev(writes, done) {
    this._writeGeneric(true, writes, '', done);
  }

  /**
   * Packages that mock the network replace this.
   * @param {boolean} isList
   * @param {any} data A chunk, or a list of writes.
   * @param {string} encoding
   * @param {Done} done
   */
  _writeGeneric(isList, data, encoding, done) {
    if (this.connecting) writeOnceConnected(this, isList ? data : [{ chunk: data, encoding }], done);
    else if (!this._handle) done(closedError());
    else afterWrite(this, isList ? this._handle.writeAll(data) : this._handle.write(data, encoding), done);
  }

  /** @param {Done} done */
  _final(done) {
    if (this.connecting) return void this.once('connect', () => this._final(done));
    if (!this._handle) return done();
    // A pipe cannot be shut down, and a peer that has gone shows when the socket is read.
    this._handle.shutdown(() => nextTick(done));
  }

  /**
   * @param {Error | null} error
   * @param {Done} done
   */
  _destroy(error, done) {
    const state = stateOf(this);
    const handle = this._handle;
    this.connecting = false;
    clearTimeout(state.timer);
    state.timer = null;
    state.bound?.close();
    state.bound = undefined;
    const emitClose = () => this.emit('close', Boolean(error));
    if (handle) {
      state.bytesRead = handle.bytesRead;
      state.bytesWritten = handle.bytesWritten;
      if (state.resets) handle.prepareReset();
      state.resets = false;
      handle.close(emitClose);
      /** @type {any} */
      this._handle = null;
      /** @type {any} */
      this._sockname = null;
      done(error);
    } else {
      done(error);
      nextTick(emitClose);
    }
    leaveServer(this);
  }

  destroySoon() {
    if (this.writable) this.end();
    if (this.writableFinished) this.destroy();
    else this.once('finish', this.destroy);
  }

  resetAndDestroy() {
    if (!this._handle) return this.destroy(closedError());
    if (!this._handle.isTcp) throw codedError(TypeError, 'ERR_INVALID_HANDLE_TYPE', 'This handle type cannot be sent');
    if (this.connecting) return this.once('connect', () => this.resetAndDestroy());
    stateOf(this).resets = true;
    return this.destroy();
  }

  /**
   * @param {number} milliseconds
   * @param {Function} [callback]
   */
  setTimeout(milliseconds, callback) {
    if (this.destroyed) return this;
    this.timeout = milliseconds;
    checkType(milliseconds, 'msecs', 'number');
    if (!(milliseconds >= 0 && milliseconds < Infinity)) {
      throw outOfRange('msecs', 'a non-negative finite number', milliseconds);
    }
    if (milliseconds > LONGEST_TIMEOUT) {
      const message = `${milliseconds} does not fit into a 32-bit signed integer.`;
      emitWarning(`${message}\nTimer duration was truncated to ${LONGEST_TIMEOUT}.`, 'TimeoutOverflowWarning');
    }
    const state = stateOf(this);
    if (state.timer) clearTimeout(state.timer);
    const delay = Math.min(milliseconds, LONGEST_TIMEOUT);
    state.timer = delay === 0 ? null : setTimeout(() => this._onTimeout(), delay).unref();
    if (callback === undefined) return this;
    checkType(callback, 'callback', 'function');
    return delay === 0 ? this.removeListener('timeout', callback) : this.once('timeout', callback);
  }

  _onTimeout() {
    const { write, timer } = stateOf(this);
    const waiting = this._handle?.writeQueueSize;
    // A long write that is making progress is no idleness.
    if (!write || write.waiting === waiting) return void this.emit('timeout');
    write.waiting = waiting;
    timer?.refresh();
  }

  _unrefTimer() {
    stateOf(this).timer?.refresh();
  }

  setNoDelay(enable = true) {
    const isOn = Boolean(enable);
    if (isOn !== stateOf(this).noDelay) this._handle?.setNoDelay?.(isOn);
    stateOf(this).noDelay = isOn;
    return this;
  }

  /**
   * @param {boolean | Options} [enable]
   * @param {number} [initialDelay]
   * @param {number} [interval]
   * @param {number} [count]
   * @returns {this}
   */
  setKeepAlive(enable, initialDelay, interval, count) {
    if (typeof enable === 'object' && enable !== null) {
      return this.setKeepAlive(enable.enable, enable.initialDelay, enable.interval, enable.count);
    }
    const state = stateOf(this);
    const isOn = Boolean(enable);
    const seconds = (/** @type {number | undefined} */ time) => Math.trunc(Number(time) / 1000) || 0;
    const timing = [seconds(initialDelay), interval === undefined ? undefined : seconds(interval), count];
    const isNew = isOn !== state.keepAlive || (isOn && timing.some((value, at) => value !== state.keepAliveTiming[at]));
    state.keepAlive = isOn;
    state.keepAliveTiming = timing;
    if (isNew) this._handle?.setKeepAlive?.(isOn, ...timing);
    return this;
  }

  /** @param {number} value */
  setTypeOfService(value) {
    if (Number.isNaN(value)) throw invalidType('tos', 'of type number', value);
    stateOf(this).typeOfService = checkInteger(value, 'tos', 0, 255);
    const status = this._handle?.setTypeOfService(value);
    if (status < 0) throw systemError(status, 'setTypeOfService');
    return this;
  }

  getTypeOfService() {
    const value = this._handle?.getTypeOfService();
    return value >= 0 ? value : (stateOf(this).typeOfService ?? 0);
  }

  ref() {
    if (this._handle) this._handle.ref?.();
    else this.once('connect', this.ref);
    return this;
  }

  unref() {
    if (this._handle) this._handle.unref?.();
    else this.once('connect', this.unref);
    return this;
  }

  /** @returns {Options} */
  _getsockname() {
    if (this._sockname) return this._sockname;
    const name = {};
    if (this._handle?.getsockname?.(name) === 0 && !this.connecting) this._sockname = name;
    return name;
  }

  /** @returns {Options} */
  _getpeername() {
    if (this._peername) return this._peername;
    const name = {};
    if (!this.connecting && this._handle?.getpeername?.(name) === 0) this._peername = name;
    return name;
  }

  address() {
    return this._getsockname();
  }

  get localAddress() {
    return this._getsockname().address;
  }

  get localPort() {
    return this._getsockname().port;
  }

  get localFamily() {
    return this._getsockname().family;
  }

  get remoteAddress() {
    return this._getpeername().address;
  }

  get remotePort() {
    return this._getpeername().port;
  }

  get remoteFamily() {
    return this._getpeername().family;
  }

  get _connecting() {
    return this.connecting;
  }

  get pending() {
    return !this._handle || this.connecting;
  }

  get readyState() {
    if (this.connecting) return 'opening';
    if (this.readable) return this.writable ? 'open' : 'readOnly';
    return this.writable ? 'writeOnly' : 'closed';
  }

  get bufferSize() {
    return this._handle ? this.writableLength : undefined;
  }

  get bytesRead() {
    return this._handle ? this._handle.bytesRead : stateOf(this)?.bytesRead;
  }

  get _bytesDispatched() {
    return this._handle ? this._handle.bytesWritten : stateOf(this)?.bytesWritten;
  }

  get bytesWritten() {
    if (!stateOf(this)) return undefined;
    /** @type {Write[]} */
    const waiting = [...this.writableBuffer, ...(stateOf(this).earlyWrites ?? [])];
    return waiting.reduce(
      (sum, { chunk, encoding }) => sum + Buffer.byteLength(chunk, encoding),
      this._bytesDispatched,
    );
  }
}

defineClass(Socket, SocketMembers);

module.exports = { STATE, Socket, attach, endInput, startReading };
