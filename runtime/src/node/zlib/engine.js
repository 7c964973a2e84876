// @ts-check
'use strict';
// The stream that all of `zlib`'s classes are.
//
// Packages such as minizlib and pngjs drive it by hand, through `_handle`, `_processChunk` and the fields beside them.

const { Buffer, kMaxLength } = require('buffer');
const { asBytes } = require('host/encodings');
const { lackingError } = require('host/lacking');
const { nextTick } = require('host/loop');
const { checkType, codedError } = require('host/validate');
const { Transform } = require('node/stream/duplex');
const { inherit } = require('node/stream/lifecycle');
const { dictionaryOf, familyOf, numberIn } = require('node/zlib/options');
const { Codec, MODES, trailingJunk } = require('web/compression/codec');

/** @typedef {Record<string | symbol, (this: any, ...values: any[]) => any>} Methods */

const SYNC_FLUSH = 2;
/** The least size of a piece, when all of the output is wanted at once. */
const LARGE_PIECE = 65536;

const OUT_BUFFER = Symbol('output buffer');
/** The work that waits for the reader to catch up. */
const HELD_STEP = Symbol('held step');

/** A flush waits its turn among the writes as one of these empty buffers. @type {Map<unknown, number>} */
const flushKinds = new Map();
const flushMarkers = [0, 1, 2, 3, 4, 5].map((kind) => {
  const marker = Buffer.alloc(0);
  flushKinds.set(marker, kind);
  return marker;
});

class Handle extends Codec {
  #owner;
  isBusy = false;

  /**
   * @param {any} owner
   * @param {number} mode
   * @param {object} settings
   */
  constructor(owner, mode, settings) {
    super(mode, settings);
    this.#owner = owner;
  }

  /**
   * Fills part of `target` from part of `source`. What is left of each goes into `_writeState`.
   * @type {(flush: number, source: any, from: number, length: number, target: any, at: number, room: number) => void}
   */
  writeSync(flush, source, from, length, target, at, room) {
    const input = asBytes(source ?? flushMarkers[0]).subarray(from, from + length);
    let read = 0;
    let written = 0;
    for (let hasMore = true; hasMore && written < room;) {
      const piece = this.step(input, read, flush, room - written);
      if (piece instanceof Error) {
        this.#owner._hadError = true;
        this.#owner.destroy(piece);
        break;
      }
      asBytes(target).set(new Uint8Array(piece.output), at + written);
      read += piece.read;
      written += piece.output.byteLength;
      hasMore = piece.hasMore;
    }
    this.#owner._writeState = Uint32Array.of(room - written, input.length - read);
  }
}

/**
 * @this {any}
 * @param {any} given
 * @param {number} mode
 */
function ZlibBase(given, mode) {
  const options = given || {};
  const { settingsOf, fullFlush, finish, lastFlush } = familyOf(mode);
  const settings = settingsOf(mode, options);
  const dictionary = dictionaryOf(options.dictionary);
  const chunkSize = numberIn(options.chunkSize, 'options.chunkSize', 64, Infinity, 16384);
  const flush = numberIn(options.flush, 'options.flush', 0, lastFlush, 0);
  const finishFlush = numberIn(options.finishFlush, 'options.finishFlush', 0, lastFlush, finish);
  const maxOutputLength = numberIn(options.maxOutputLength, 'options.maxOutputLength', 1, kMaxLength, kMaxLength);
  const { rejectGarbageAfterEnd: isSingle = false } = options;
  checkType(isSingle, 'options.rejectGarbageAfterEnd', 'boolean');
  const handle = new Handle(this, mode, { parameters: settings.parameters, dictionary, isSingle });
  // `flush` means something else to a `Transform`, and the chunks are always bytes.
  const withoutModes = { flush: undefined, encoding: null, objectMode: false, writableObjectMode: false };
  Transform.call(this, given ? { ...options, ...withoutModes, decodeStrings: true } : undefined);
  this.bytesWritten = 0;
  this._handle = handle;
  this._outOffset = 0;
  this._chunkSize = chunkSize;
  this._defaultFlushFlag = flush;
  this._finishFlushFlag = finishFlush;
  this._defaultFullFlushFlag = fullFlush;
  this._info = options.info;
  this._maxOutputLength = maxOutputLength;
  this._rejectGarbageAfterEnd = isSingle;
  this._level = settings.level;
  this._strategy = settings.strategy;
  this._mode = mode;
  this[HELD_STEP] = /** @type {Function | null} */ (null);
}

/** @param {any} engine */
function handleOf(engine) {
  if (!engine._handle) throw codedError(Error, 'ERR_INTERNAL_ASSERTION', 'zlib binding closed');
  return engine._handle;
}

/** @param {any} engine */
function closeHandle(engine) {
  engine._handle?.close();
  engine._handle = null;
}

/** @param {any} engine */
function tooLarge(engine) {
  const message = `Cannot create a Buffer larger than ${engine._maxOutputLength} bytes`;
  return codedError(RangeError, 'ERR_BUFFER_TOO_LARGE', message);
}

/** Gives all the output for `input`, and closes the codec. @type {(engine: any, input: any, flush: number) => any} */
function processNow(engine, input, flush) {
  const handle = handleOf(engine);
  const room = Math.max(engine._chunkSize, LARGE_PIECE);
  const pieces = [];
  let read = 0;
  let length = 0;
  try {
    for (let hasMore = true; hasMore;) {
      const piece = handle.step(input, read, flush, room);
      if (piece instanceof Error) throw piece;
      read += piece.read;
      length += piece.output.byteLength;
      if (length > engine._maxOutputLength) throw tooLarge(engine);
      if (piece.output.byteLength > 0) pieces.push(Buffer.from(piece.output));
      hasMore = piece.hasMore;
    }
    engine.bytesWritten = read;
    if (read < input.byteLength && engine._rejectGarbageAfterEnd) throw trailingJunk();
  } finally {
    closeHandle(engine);
  }
  if (pieces.length === 0) return Buffer.alloc(0);
  return pieces.length === 1 ? pieces[0] : Buffer.concat(pieces, length);
}

/**
 * Pushes the output for `input`, at the reader's pace.
 * @type {(engine: any, input: any, flush: number, done: Function) => void}
 */
function processAside(engine, input, flush, done) {
  const handle = engine._handle;
  let read = 0;

  function next() {
    if (engine._handle !== handle || !handle) return nextTick(done);
    handle.isBusy = true;
    handle.stepAside(input, read, flush, engine._chunkSize, receive);
  }

  /** @param {any} piece */
  function receive(piece) {
    handle.isBusy = false;
    if (engine.destroyed) return done();
    if (piece instanceof Error) {
      engine.destroy(piece);
      return done(piece);
    }
    read += piece.read;
    engine.bytesWritten += piece.read;
    const hasRoom = piece.output.byteLength === 0 || engine.push(Buffer.from(piece.output));
    if (engine.destroyed) return done();
    if (piece.hasMore) return hasRoom ? next() : void (engine[HELD_STEP] = next);
    if (read === input.byteLength) return done();
    if (engine._rejectGarbageAfterEnd) return done(trailingJunk());
    // The compressed data has ended, and the rest is not ours.
    engine.push(null);
    done();
  }

  next();
}

/** @type {Methods} */
const methods = {
  reset() {
    if (handleOf(this).isBusy) throw new Error('Cannot reset zlib stream while a write is in progress');
    this._handle.reset();
  },

  _flush(done) {
    this._transform(Buffer.alloc(0), '', done);
  },

  // With a `_final` of its own, `finish` does not wait for a reader to take the last of the output.
  _final(done) {
    done();
  },

  flush(kind, callback) {
    if (typeof kind === 'function') [kind, callback] = [undefined, kind];
    const marker = flushMarkers[numberIn(kind, 'kind', 0, familyOf(this._mode).lastFlush, this._defaultFullFlushFlag)];
    if (this.writableFinished) {
      if (callback) nextTick(callback);
    } else if (this.writableEnded) {
      if (callback) this.once('end', callback);
    } else {
      this.write(marker, '', callback);
    }
  },

  close(callback) {
    if (callback) require('node/stream/finished').finished(this, callback);
    this.destroy();
  },

  _destroy(error, done) {
    closeHandle(this);
    releaseStep(this);
    done(error);
  },

  _read(size) {
    releaseStep(this);
    Transform.prototype._read.call(this, size);
  },

  _transform(chunk, _encoding, done) {
    const isLast = this.writableEnded && this.writableLength === chunk.byteLength;
    processAside(this, chunk, isLast ? this._finishFlushFlag : (flushKinds.get(chunk) ?? this._defaultFlushFlag), done);
  },

  _processChunk(chunk, flush, done) {
    return typeof done === 'function' ? processAside(this, chunk, flush, done) : processNow(this, chunk, flush);
  },
};

/** @param {any} engine */
function releaseStep(engine) {
  const next = engine[HELD_STEP];
  engine[HELD_STEP] = null;
  next?.();
}

inherit(ZlibBase, Transform);
Object.assign(ZlibBase.prototype, methods);
Object.defineProperties(ZlibBase.prototype, {
  _closed: {
    get() {
      return !this._handle;
    },
    configurable: true,
    enumerable: true,
  },
  _outBuffer: {
    get() {
      return (this[OUT_BUFFER] ??= Buffer.alloc(this._chunkSize));
    },
    set(buffer) {
      this[OUT_BUFFER] = buffer;
    },
    configurable: true,
  },
});

/**
 * The base of the classes for deflate.
 * @this {any}
 * @param {unknown} options
 * @param {number} mode
 */
function Zlib(options, mode) {
  ZlibBase.call(this, options, mode);
}

inherit(Zlib, ZlibBase);

/** @type {(this: any, level: number, strategy: number, callback?: Function) => void} */
Zlib.prototype.params = function (level, strategy, callback) {
  const newLevel = numberIn(level, 'level', -1, 9, this._level);
  const newStrategy = numberIn(strategy, 'strategy', 0, 4, this._strategy);
  if (newLevel === this._level && newStrategy === this._strategy) return void (callback && nextTick(callback));
  const compresses = [MODES.DEFLATE, MODES.GZIP, MODES.DEFLATERAW].includes(this._mode);
  if (compresses && newStrategy !== 0) throw lackingError('zlib.params with a strategy other than the default');
  this.flush(SYNC_FLUSH, () => {
    if (this.destroyed) return;
    handleOf(this).setLevel(newLevel);
    this._level = newLevel;
    this._strategy = newStrategy;
    callback?.();
  });
};

module.exports = { Zlib, ZlibBase, processNow, tooLarge };
