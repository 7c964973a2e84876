// @ts-check
'use strict';
// The options of each format of `zlib`, as the settings of a codec.

const { asBytes, isBinary } = require('host/encodings');
const { lackingError } = require('host/lacking');
const { checkType, codedError, invalidType, outOfRange } = require('host/validate');
const { DEFLATE_KEYS, MODES, ZSTD_PLEDGED_SIZE } = require('web/compression/codec');

/**
 * A number that is not given, or is NaN, has its default.
 * @type {(value: any, name: string, least: number, most: number, otherwise: any) => number}
 */
function numberIn(value, name, least, most, otherwise) {
  if (value === undefined || Number.isNaN(value)) return otherwise;
  checkType(value, name, 'number');
  if (!Number.isFinite(value)) throw outOfRange(name, 'a finite number', value);
  if (value >= least && value <= most) return value;
  throw outOfRange(name, most === Infinity ? `>= ${least}` : `>= ${least} and <= ${most}`, value);
}

/** It is copied, since a reset reads it again. @param {unknown} dictionary */
function dictionaryOf(dictionary) {
  if (dictionary === undefined) return undefined;
  if (isBinary(dictionary)) return asBytes(dictionary).slice();
  throw invalidType('options.dictionary', 'an instance of Buffer, TypedArray, DataView, or ArrayBuffer', dictionary);
}

/** @type {(mode: number, options: any) => { parameters: number[], level: number, strategy: number }} */
function deflateSettings(mode, options) {
  const readsHeader = mode === MODES.INFLATE || mode === MODES.GUNZIP || mode === MODES.UNZIP;
  const windowBits =
    readsHeader && (options.windowBits === 0 || options.windowBits === null)
      ? 0
      : numberIn(options.windowBits, 'options.windowBits', mode === MODES.GZIP ? 9 : 8, 15, 15);
  const level = numberIn(options.level, 'options.level', -1, 9, -1);
  const memLevel = numberIn(options.memLevel, 'options.memLevel', 1, 9, 8);
  const strategy = numberIn(options.strategy, 'options.strategy', 0, 4, 0);
  const keys = DEFLATE_KEYS;
  const parameters = [keys.windowBits, windowBits, keys.level, level, keys.memLevel, memLevel, keys.strategy, strategy];
  return { parameters, level, strategy };
}

/**
 * The keys and values of `options.params` in turn.
 * @type {(params: any, lastKey: number, format: string) => number[]}
 */
function parametersOf(params, lastKey, format) {
  /** @type {Map<number, number>} */
  const found = new Map();
  for (const [name, value] of Object.entries(params || {})) {
    const key = Number(name);
    if (!(key >= 0 && key <= lastKey) || found.has(key)) {
      const code = `ERR_${format.toUpperCase()}_INVALID_PARAM`;
      throw codedError(RangeError, code, `${name} is not a valid ${format} parameter`);
    }
    if (typeof value !== 'boolean') checkType(value, 'options.params[key]', 'number');
    found.set(key, Number(value));
  }
  return [...found].flat();
}

const BROTLI_DISTANCE_PARAMETERS = { BROTLI_PARAM_NPOSTFIX: 7, BROTLI_PARAM_NDIRECT: 8 };

/** @type {(mode: number, options: any) => { parameters: number[] }} */
function brotliSettings(_mode, options) {
  const params = { ...options.params };
  for (const [name, key] of Object.entries(BROTLI_DISTANCE_PARAMETERS)) {
    if (params[key]) throw lackingError(`the parameter ${name} of zlib`);
    delete params[key];
  }
  return { parameters: parametersOf(params, 8, 'Brotli') };
}

const ZSTD_THREAD_PARAMETERS = { ZSTD_c_nbWorkers: 400, ZSTD_c_jobSize: 401, ZSTD_c_overlapLog: 402 };

/** @type {(mode: number, options: any) => { parameters: number[] }} */
function zstdSettings(mode, options) {
  if (mode === MODES.ZSTD_DECOMPRESS) return { parameters: parametersOf(options.params, 100, 'zstd') };
  const parameters = parametersOf(options.params, 402, 'zstd');
  for (const [name, key] of Object.entries(ZSTD_THREAD_PARAMETERS)) {
    if (options.params?.[key]) throw lackingError(`the parameter ${name} of zlib`);
  }
  const size = numberIn(options.pledgedSrcSize, 'options.pledgedSrcSize', 0, Number.MAX_SAFE_INTEGER, undefined);
  if (size !== undefined) parameters.push(ZSTD_PLEDGED_SIZE, size);
  return { parameters };
}

/** For each family of formats: its settings, and its numbers for the kinds of flush. */
const FAMILIES = {
  deflate: { settingsOf: deflateSettings, fullFlush: 3, finish: 4, lastFlush: 5 },
  brotli: { settingsOf: brotliSettings, fullFlush: 1, finish: 2, lastFlush: 3 },
  zstd: { settingsOf: zstdSettings, fullFlush: 1, finish: 2, lastFlush: 2 },
};

/** @param {number} mode */
const familyOf = (mode) => FAMILIES[mode <= MODES.UNZIP ? 'deflate' : mode <= MODES.BROTLI_ENCODE ? 'brotli' : 'zstd'];

module.exports = { dictionaryOf, familyOf, numberIn };
