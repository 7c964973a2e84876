// @ts-check
'use strict';
// The streams that read and write files. They work through `fs`, or what stands in for it, so patches take effect.

const { Buffer } = require('buffer');
const { nextTick } = require('host/loop');
const { checkInteger, checkType, codedError, invalidType, outOfRange } = require('host/validate');
const { toDescriptor, toOptions, toPath } = require('node/fs/arguments');
const { fail, inherit } = require('node/stream/lifecycle');
const { Readable } = require('node/stream/readable');
const { Writable } = require('node/stream/writable');

/** @typedef {(error?: any, ...results: any[]) => void} Callback */

// The functions to use, and whether one is at work, with what waits for that to end.
const FILE = Symbol('file');

const MOST_EMPTY_WRITES = 5;

/**
 * The functions of `fs`, on a handle.
 * @param {any} handle
 * @param {any} stream
 */
function functionsOf(handle, stream) {
  const release = require('node/fs/file_handle').hold(handle);
  handle.on('close', () => stream.close());
  /** @type {(name: string, count?: string) => (fd: number, ...rest: any[]) => void} */
  const forward =
    (name, count) =>
    (_fd, ...rest) => {
      const done = rest.pop();
      if (name === 'close') release();
      handle[name](...rest).then(
        (/** @type {any} */ result) => nextTick(done, null, count && result[count], result?.buffer),
        (/** @type {unknown} */ error) => nextTick(done, error),
      );
    };
  return {
    close: forward('close'),
    fsync: forward('sync'),
    read: forward('read', 'bytesRead'),
    write: forward('write', 'bytesWritten'),
    writev: forward('writev', 'bytesWritten'),
  };
}

/** Inherited options count too. @param {unknown} given */
function copyOptions(given) {
  const options = toOptions(given);
  /** @type {any} */
  const copy = {};
  for (const name in options) copy[name] = options[name];
  return copy;
}

/**
 * Gives the stream its file, and the functions that it will use.
 * @param {any} stream
 * @param {unknown} path
 * @param {any} options
 * @param {string} usualFlags
 */
function attach(stream, path, options, usualFlags) {
  const { fd, start } = options;
  if (start !== undefined) checkInteger(start, 'start');
  let functions = options.fs || require('fs');
  if (fd === undefined || fd === null) {
    checkType(functions.open, 'options.fs.open', 'function');
    Object.assign(stream, {
      fd: null,
      path: toPath(path),
      flags: options.flags ?? usualFlags,
      mode: options.mode ?? 0o666,
    });
  } else if (typeof fd === 'number') {
    stream.fd = toDescriptor(fd);
  } else if (fd instanceof require('node/fs/file_handle').FileHandle) {
    if (options.fs) {
      throw codedError(Error, 'ERR_METHOD_NOT_IMPLEMENTED', 'The FileHandle with fs method is not implemented');
    }
    stream.fd = toDescriptor(fd.fd);
    functions = functionsOf(fd, stream);
  } else {
    throw invalidType('options.fd', 'of type number or an instance of FileHandle', fd);
  }
  options.autoDestroy = options.autoClose === undefined || Boolean(options.autoClose);
  if (options.autoDestroy) checkType(functions.close, 'options.fs.close', 'function');
  stream[FILE] = { functions, isBusy: false, onIdle: undefined, flush: false };
  stream.start = stream.pos = start;
  return functions;
}

/**
 * Calls one of the functions on the file. If the stream is destroyed meanwhile, the file is closed only afterwards.
 * @param {any} stream
 * @param {string} name
 * @param {unknown[]} values
 * @param {Callback} callback
 */
function use(stream, name, values, callback) {
  const file = stream[FILE];
  /** @type {Callback} */
  const finish = (error, ...results) => {
    const { onIdle } = file;
    Object.assign(file, { isBusy: false, onIdle: undefined });
    callback(error, ...results);
    onIdle?.(error);
  };
  file.isBusy = true;
  try {
    file.functions[name](stream.fd, ...values, finish);
  } catch (error) {
    file.isBusy = false;
    throw error;
  }
}

/**
 * Older subclasses, such as those of graceful-fs, have an `open` that tells how it went only by an event.
 * @param {any} stream
 * @param {Callback} done
 */
function openByOwnMethod(stream, done) {
  const { emit } = stream;
  stream.emit = (/** @type {string} */ event, /** @type {unknown[]} */ ...values) => {
    if (event === 'open' || event === 'error') {
      stream.emit = emit;
      done(event === 'error' ? values[0] : undefined);
    }
    return event === 'error' || emit.call(stream, event, ...values);
  };
  stream.open();
}

/** @param {any} stream */
function stateOf(stream) {
  const state = stream._readableState ?? stream._writableState;
  if (!state)
    throw codedError(TypeError, 'ERR_INVALID_THIS', 'Value of "this" must be of type ReadStream or WriteStream');
  return state;
}

/** @type {ThisType<any> & Record<string, any>} */
const shared = {
  /** @param {Callback} done */
  _construct(done) {
    if (typeof this.fd === 'number') return done();
    if (typeof this.open === 'function') return openByOwnMethod(this, done);
    /** @type {Callback} */
    const onOpen = (error, fd) => {
      if (error) return done(error);
      this.fd = fd;
      done();
      this.emit('open', fd);
      this.emit('ready');
    };
    this[FILE].functions.open(this.path, this.flags, this.mode, onOpen);
  },

  /**
   * @param {unknown} reason
   * @param {Callback} done
   */
  _destroy(reason, done) {
    const { fd, [FILE]: file } = this;
    if (file.isBusy) {
      file.onIdle = (/** @type {unknown} */ error) => shared._destroy.call(this, reason ?? error, done);
      return;
    }
    if (fd === null || fd === undefined) return done(reason);
    /** @type {Callback} */
    const close = (earlier) => {
      file.functions.close(fd, (/** @type {unknown} */ error) => done(error ?? earlier ?? reason));
      this.fd = null;
    };
    if (file.flush) file.functions.fsync(fd, close);
    else close();
  },

  get autoClose() {
    return stateOf(this).autoDestroy;
  },

  set autoClose(value) {
    stateOf(this).autoDestroy = value;
  },

  get pending() {
    return this.fd === null;
  },
};

/**
 * @this {any}
 * @param {unknown} path
 * @param {unknown} [given]
 * @returns {any}
 */
function ReadStream(path, given) {
  if (!(this instanceof ReadStream)) return Reflect.construct(ReadStream, [path, given]);
  const options = copyOptions(given);
  const { start, end = Infinity } = options;
  if (start !== undefined) checkInteger(start, 'start');
  if (end !== Infinity) checkInteger(end, 'end');
  if (start > end) throw outOfRange('start', `<= "end" (here: ${end})`, start);
  checkType(attach(this, path, options, 'r').read, 'options.fs.read', 'function');
  Object.assign(this, { end, bytesRead: 0 });
  options.highWaterMark ??= 65536;
  Readable.call(this, options);
}

/**
 * @this {any}
 * @param {unknown} path
 * @param {unknown} [given]
 * @returns {any}
 */
function WriteStream(path, given) {
  if (!(this instanceof WriteStream)) return Reflect.construct(WriteStream, [path, given]);
  const options = copyOptions(given);
  const flush = options.flush ?? false;
  checkType(flush, 'options.flush', 'boolean');
  /** @type {any} */
  const stream = this;
  const { fsync, write, writev } = attach(stream, path, options, 'w');
  if (write || !writev) checkType(write, 'options.fs.write', 'function');
  if (writev) checkType(writev, 'options.fs.writev', 'function');
  else Object.assign(stream, { _writev: null });
  if (flush) checkType(fsync, 'options.fs.fsync', 'function');
  stream[FILE].flush = flush;
  stream.bytesWritten = 0;
  Writable.call(stream, { ...options, decodeStrings: true });
  if (options.encoding) stream.setDefaultEncoding(options.encoding);
}

inherit(ReadStream, Readable);
inherit(WriteStream, Writable);
for (const { prototype } of [ReadStream, WriteStream]) {
  Object.defineProperties(prototype, Object.getOwnPropertyDescriptors(shared));
}

/** @type {ThisType<any> & Record<string, unknown>} */
const reading = {
  /** @param {number} wanted */
  _read(wanted) {
    const size = Math.min(this.end + 1 - (this.pos ?? this.bytesRead), wanted);
    if (size <= 0) return void this.push(null);
    const buffer = Buffer.alloc(size);
    use(this, 'read', [buffer, 0, size, this.pos], (error, count, filled = buffer) => {
      if (this.destroyed) return;
      if (error) return fail(this, error);
      if (!(count > 0)) return void this.push(null);
      this.bytesRead += count;
      if (this.pos !== undefined) this.pos += count;
      this.push(count === filled.length ? filled : Buffer.from(filled.subarray(0, count)));
    });
  },

  /** @param {Callback} [callback] */
  close(callback) {
    if (typeof callback === 'function') require('stream').finished(this, callback);
    this.destroy();
  },
};

/**
 * Writes until all is written, since a pipe may take only a part.
 * @param {any} stream
 * @param {Uint8Array[]} chunks
 * @param {Callback} done
 */
function writeAll(stream, chunks, done, emptyWrites = 0) {
  const size = chunks.reduce((sum, chunk) => sum + chunk.length, 0);
  const isSingle = chunks.length === 1 && stream[FILE].functions.write;
  const values = isSingle ? [chunks[0], 0, size, stream.pos] : [chunks, stream.pos];
  use(stream, isSingle ? 'write' : 'writev', values, (error, written) => {
    if (error && error.code !== 'EAGAIN') return done(error);
    if (stream.destroyed) {
      return done(codedError(Error, 'ERR_STREAM_DESTROYED', 'Cannot call write after a stream was destroyed'));
    }
    const count = error ? 0 : (written ?? size);
    stream.bytesWritten += count;
    if (stream.pos !== undefined) stream.pos += count;
    if (count >= size) return done();
    if (count === 0 && emptyWrites >= MOST_EMPTY_WRITES) {
      return done(error ?? codedError(Error, 'ERR_SYSTEM_ERROR', 'A system error occurred: write failed'));
    }
    writeAll(stream, [Buffer.concat(chunks).subarray(count)], done, count === 0 ? emptyWrites + 1 : 0);
  });
}

/** @type {ThisType<any> & Record<string, unknown>} */
const writing = {
  /** @type {(this: any, chunk: any, encoding: string, done: Callback) => void} */
  _write(chunk, _encoding, done) {
    writeAll(this, [typeof chunk === 'string' ? Buffer.from(chunk) : chunk], done);
  },

  /** @type {(this: any, writes: { chunk: any }[], done: Callback) => void} */
  _writev(writes, done) {
    const chunks = writes.map(({ chunk }) => (typeof chunk === 'string' ? Buffer.from(chunk) : chunk));
    writeAll(this, chunks, done);
  },

  /** @param {Callback} [callback] */
  close(callback) {
    if (callback && this.closed) return nextTick(callback);
    if (callback) this.once('close', callback);
    if (this.writableFinished) return void this.destroy();
    if (!this.autoClose) this.once('finish', () => this.destroy());
    this.end();
  },

  destroySoon: Writable.prototype.end,
};

Object.assign(ReadStream.prototype, reading);
Object.assign(WriteStream.prototype, writing);

module.exports = { ReadStream, WriteStream };
