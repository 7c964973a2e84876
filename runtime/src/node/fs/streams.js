'use strict';
// The streams that read and write files.

const { Buffer } = require('buffer');
const { toDescriptor, toOptions, toPath } = require('node/fs/arguments');
const { runAsync } = require('node/fs/drive');
const operations = require('node/fs/operations');
const { inherit } = require('node/stream/lifecycle');
const { Readable } = require('node/stream/readable');
const { Writable } = require('node/stream/writable');
const { checkInteger, outOfRange } = require('host/validate');
const { nextTick } = require('host/loop');

// The `FileHandle`, if one was given, and whether the file is in use, with what waits for that to end.
const FILE = Symbol('file');

function setUp(stream, Base, path, given, defaults) {
  const options = { ...defaults, ...toOptions(given) };
  const hasFile = options.fd !== undefined && options.fd !== null;
  stream[FILE] = { handle: typeof options.fd === 'object' ? options.fd : null, isBusy: false, onIdle: undefined };
  stream.fd = hasFile ? toDescriptor(options.fd.fd ?? options.fd) : null;
  if (!hasFile)
    Object.assign(stream, { path: toPath(path), flags: options.flags ?? defaults.flags, mode: options.mode ?? 0o666 });
  stream.start = stream.pos = options.start === undefined ? undefined : checkInteger(options.start, 'start');
  Base.call(stream, { ...options, autoDestroy: options.autoClose !== false, defaultEncoding: options.encoding });
  return options;
}

function use(stream, operation, onResult, onError) {
  const file = stream[FILE];
  const after = (callback) => (outcome) => {
    const { onIdle } = file;
    Object.assign(file, { isBusy: false, onIdle: undefined });
    callback(outcome);
    onIdle?.();
  };
  runAsync(operation, after(onResult), after(onError));
  file.isBusy = true;
}

const shared = {
  _construct(done) {
    if (this.fd !== null) return done();
    const onOpen = (fd) => {
      this.fd = fd;
      done();
      this.emit('open', fd);
      this.emit('ready');
    };
    runAsync(operations.open(this.path, this.flags, this.mode), onOpen, done);
  },

  _destroy(reason, done) {
    const { fd, [FILE]: file } = this;
    if (fd === null) return done(reason);
    if (file.isBusy) return void (file.onIdle = () => this._destroy(reason, done));
    this.fd = null;
    const [onClosed, onError] = [() => done(reason), (error) => done(reason ?? error)];
    if (file.handle) file.handle.close().then(onClosed, onError);
    else runAsync(operations.close(fd), onClosed, onError);
  },

  get pending() {
    return this.fd === null;
  },
};

function ReadStream(path, options) {
  if (!(this instanceof ReadStream)) return new ReadStream(path, options);
  const { start, end = Infinity } = setUp(this, Readable, path, options, { flags: 'r', highWaterMark: 65536 });
  this.end = end === Infinity ? end : checkInteger(end, 'end');
  this.bytesRead = 0;
  if (start > end) throw outOfRange('start', `<= "end" (here: ${end})`, start);
}

function WriteStream(path, options) {
  if (!(this instanceof WriteStream)) return new WriteStream(path, options);
  setUp(this, Writable, path, options, { flags: 'w' });
  this.bytesWritten = 0;
}

inherit(ReadStream, Readable);
inherit(WriteStream, Writable);
for (const { prototype } of [ReadStream, WriteStream])
  Object.defineProperties(prototype, Object.getOwnPropertyDescriptors(shared));

Object.assign(ReadStream.prototype, {
  _read(wanted) {
    const size = Math.min(this.end + 1 - (this.pos ?? this.bytesRead), wanted);
    if (size <= 0) return void this.push(null);
    const onRead = ([count, buffer]) => {
      this.bytesRead += count;
      if (this.pos !== undefined) this.pos += count;
      this.push(count === 0 ? null : count === size ? buffer : Buffer.from(buffer.subarray(0, count)));
    };
    use(this, operations.read(this.fd, Buffer.alloc(size), 0, size, this.pos), onRead, (error) => this.destroy(error));
  },

  close(callback) {
    if (callback) require('stream').finished(this, callback);
    this.destroy();
  },
});

Object.assign(WriteStream.prototype, {
  _writev(writes, done) {
    const buffers = writes.map(({ chunk, encoding }) =>
      typeof chunk === 'string' ? Buffer.from(chunk, encoding) : chunk,
    );
    const onWritten = ([count]) => {
      this.bytesWritten += count;
      if (this.pos !== undefined) this.pos += count;
      done();
    };
    use(this, operations.writev(this.fd, buffers, this.pos), onWritten, done);
  },

  close(callback) {
    if (callback && this.closed) nextTick(callback);
    else if (callback) this.once('close', callback);
    this.once('finish', () => this.destroy()).end();
  },
});

module.exports = { ReadStream, WriteStream };
