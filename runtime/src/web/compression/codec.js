// @ts-check
'use strict';
// A compressor or a decompressor, which works in steps. Each gives a bounded piece, however far the input unfolds.

const { codedError } = require('host/validate');

/**
 * `parameters` are keys and values in turn. The keys are `DEFLATE_KEYS` for deflate, and else the format's own.
 * With `isSingle`, what follows the first gzip member or zstd frame is left unread.
 * @typedef {{ parameters?: number[], dictionary?: ArrayBufferView, isSingle?: boolean }} Settings
 */
/**
 * `hasMore` tells that another step would get further. Without it, input that is left over follows the compressed data.
 * @typedef {{ output: ArrayBuffer, read: number, hasMore: boolean }} Piece
 */

const MODES = {
  DEFLATE: 1,
  INFLATE: 2,
  GZIP: 3,
  GUNZIP: 4,
  DEFLATERAW: 5,
  INFLATERAW: 6,
  UNZIP: 7,
  BROTLI_DECODE: 8,
  BROTLI_ENCODE: 9,
  ZSTD_COMPRESS: 10,
  ZSTD_DECOMPRESS: 11,
};
const DEFLATE_KEYS = { windowBits: 0, level: 1, memLevel: 2, strategy: 3 };
const ZSTD_PLEDGED_SIZE = 1000;

/** @type {Record<string, number>} */
const ZSTD_ERRORS = {
  no_error: 0,
  GENERIC: 1,
  prefix_unknown: 10,
  version_unsupported: 12,
  frameParameter_unsupported: 14,
  frameParameter_windowTooLarge: 16,
  corruption_detected: 20,
  checksum_wrong: 22,
  literals_headerWrong: 24,
  dictionary_corrupted: 30,
  dictionary_wrong: 32,
  dictionaryCreation_failed: 34,
  parameter_unsupported: 40,
  parameter_combination_unsupported: 41,
  parameter_outOfBound: 42,
  tableLog_tooLarge: 44,
  maxSymbolValue_tooLarge: 46,
  maxSymbolValue_tooSmall: 48,
  stabilityCondition_notRespected: 50,
  stage_wrong: 60,
  init_missing: 62,
  memory_allocation: 64,
  workSpace_tooSmall: 66,
  dstSize_tooSmall: 70,
  srcSize_wrong: 72,
  dstBuffer_null: 74,
  noForwardProgress_destFull: 80,
  noForwardProgress_inputEmpty: 82,
};

const NOTHING = new Uint8Array(0);

/** @type {(result: any[]) => Piece | Error} */
function interpret(result) {
  if (typeof result[0] !== 'string') return { output: result[0], read: result[1], hasMore: result[2] };
  const [message, errno, code] = result;
  const zstdName = Object.keys(ZSTD_ERRORS).find((name) => ZSTD_ERRORS[name] === errno) ?? 'GENERIC';
  return Object.assign(new Error(message), { errno, code: code || `ZSTD_error_${zstdName}` });
}

class Codec {
  #mode;
  #parameters;
  #dictionary;
  #isSingle;
  #handle;

  /**
   * @param {number} mode
   * @param {Settings} settings
   */
  constructor(mode, { parameters = [], dictionary = NOTHING, isSingle = false }) {
    this.#mode = mode;
    this.#parameters = new Float64Array(parameters);
    this.#dictionary = dictionary;
    this.#isSingle = isSingle;
    this.#handle = this.#open();
  }

  #open() {
    const handle = natives.open(this.#mode, this.#parameters, this.#dictionary, this.#isSingle);
    if (handle !== undefined) return handle;
    const message = this.#mode >= MODES.ZSTD_COMPRESS ? 'Setting parameter failed' : 'Initialization failed';
    throw codedError(Error, 'ERR_ZLIB_INITIALIZATION_FAILED', message);
  }

  /** Starts afresh, with the same settings. */
  reset() {
    natives.close(this.#handle);
    this.#handle = this.#open();
  }

  /** For deflate, just after a flush. The strategy becomes the default. @param {number} level */
  setLevel(level) {
    natives.setLevel(this.#handle, level);
    const parameters = this.#parameters;
    for (let at = 0; at < parameters.length; at += 2) {
      if (parameters[at] === DEFLATE_KEYS.level) parameters[at + 1] = level;
      if (parameters[at] === DEFLATE_KEYS.strategy) parameters[at + 1] = 0;
    }
  }

  /**
   * Takes `input` from `offset` on, and gives at most `room` bytes. `flush` has its effect when the input is all taken.
   * @type {(input: ArrayBufferView, offset: number, flush: number, room: number) => Piece | Error}
   */
  step(input, offset, flush, room) {
    return interpret(natives.step(this.#handle, input, offset, flush, room));
  }

  /**
   * As `step`, on another thread.
   * @type {(input: ArrayBufferView, offset: number, flush: number, room: number, done: (piece: any) => void) => void}
   */
  stepAside(input, offset, flush, room, done) {
    natives.step(this.#handle, input, offset, flush, room, (/** @type {any[]} */ result) => done(interpret(result)));
  }

  close() {
    natives.close(this.#handle);
  }
}

function trailingJunk() {
  const message = 'Trailing junk found after the end of the compressed stream';
  return codedError(TypeError, 'ERR_TRAILING_JUNK_AFTER_STREAM_END', message);
}

module.exports = { Codec, DEFLATE_KEYS, MODES, ZSTD_ERRORS, ZSTD_PLEDGED_SIZE, crc32: natives.crc32, trailingJunk };
