// @ts-check
'use strict';
// Reads the arguments of `new Worker`.

const { checkType, codedError, invalidType, invalidValue } = require('host/validate');
const process = require('process');

const SHARE_ENV = Symbol.for('nodejs.worker_threads.SHARE_ENV');
const DEFAULT_STACK_MB = 4;

/** @typedef {{ kind: 'file' | 'code' | 'import', target: string }} Entry */

/** @param {any} value */
const isUrl = (value) => Boolean(value?.href && value.protocol && value.auth === undefined && value.path === undefined);

/**
 * @param {any} filename
 * @param {unknown} isCode
 * @returns {Entry}
 */
function entryOf(filename, isCode) {
  if (isCode) {
    if (typeof filename === 'string') return { kind: 'code', target: filename };
    throw invalidValue('options.eval', isCode, "must be false when 'filename' is not a string");
  }
  if (isUrl(filename)) {
    if (filename.protocol === 'data:') return { kind: 'import', target: filename.href };
    return { kind: 'file', target: require('url').fileURLToPath(filename) };
  }
  if (typeof filename !== 'string') throw invalidType('filename', 'of type string or an instance of URL', filename);
  if (require('path').isAbsolute(filename) || /^\.\.?[\\/]/.test(filename)) return { kind: 'file', target: filename };
  const scheme = /^(?:file:\/\/|data:(?=text\/javascript))/.exec(filename)?.[0];
  const advice = scheme ? ` Wrap ${scheme} URLs with \`new URL\`.` : '';
  const rule = "must be an absolute path or a relative path starting with './' or '../'.";
  const message = `The worker script or module filename ${rule}${advice} Received "${filename}"`;
  throw codedError(TypeError, 'ERR_WORKER_PATH', message);
}

/**
 * @param {unknown} list
 * @param {string} name
 */
function wordsOf(list, name) {
  if (!list) return undefined;
  if (!Array.isArray(list)) throw invalidType(name, 'an instance of Array', list);
  return Array.from(list, (word) => String(word));
}

/**
 * @param {unknown} env
 * @returns {Record<string, string> | undefined} Nothing, if they are shared.
 */
function variablesOf(env) {
  if (env === SHARE_ENV) return undefined;
  if (env !== undefined && typeof env !== 'object') {
    throw invalidType('options.env', 'of type object or one of undefined, null, or worker_threads.SHARE_ENV', env);
  }
  return Object.fromEntries(Object.entries(env ?? process.env).map(([name, value]) => [name, `${value}`]));
}

/**
 * The limits as scripts see them, and the heap's limit in bytes. No worker gets more heap than its parent may have.
 * @param {any} given
 * @param {number} parentHeap
 */
function limitsOf(given, parentHeap) {
  /** @type {(name: string, otherwise: number) => number} */
  const read = (name, otherwise) => (typeof given?.[name] === 'number' && given[name] >= 0 ? given[name] : otherwise);
  const most = parentHeap / 2 ** 20;
  const limits = {
    maxYoungGenerationSizeMb: read('maxYoungGenerationSizeMb', 0),
    maxOldGenerationSizeMb: Math.min(read('maxOldGenerationSizeMb', most), most),
    codeRangeSizeMb: read('codeRangeSizeMb', 0),
    stackSizeMb: read('stackSizeMb', 0) || DEFAULT_STACK_MB,
  };
  return { limits, maxHeap: Math.min(limits.maxOldGenerationSizeMb + limits.maxYoungGenerationSizeMb, most) * 2 ** 20 };
}

/**
 * @param {unknown} filename
 * @param {any} options
 * @param {number} parentHeap
 */
function readOptions(filename, options, parentHeap) {
  const execArgv = wordsOf(options.execArgv, 'options.execArgv');
  const argv = wordsOf(options.argv, 'options.argv') ?? [];
  const entry = entryOf(filename, options.eval);
  const variables = variablesOf(options.env);
  if (options.name) checkType(options.name, 'options.name', 'string');
  const { limits, maxHeap } = limitsOf(options.resourceLimits, parentHeap);
  const nodeOptions = execArgv || options.env ? (variables ?? process.env).NODE_OPTIONS : undefined;
  const settings = {
    ...entry,
    argv,
    execArgv,
    nodeOptions,
    maxHeap,
    stackMb: limits.stackSizeMb,
    sharesEnv: !variables,
    closesFiles: options.trackUnmanagedFds ?? true,
  };
  return { settings, variables, limits, name: options.name?.trim() ?? '' };
}

module.exports = { SHARE_ENV, readOptions };
