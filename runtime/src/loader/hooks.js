// @ts-check
'use strict';
// `module.registerHooks`: the chains of `resolve` and `load` hooks, for `require` and for `import`.

const { isBinary } = require('host/encodings');
const { checkType, codedError, describe, invalidValue } = require('host/validate');
const { Module } = require('loader/module');
const { isAbsolute } = require('path');
const { URL, fileURLToPath, pathToFileURL } = require('url');

/**
 * @typedef {(subject: string, context: any) => any} Link
 * @typedef {{ url: string, format?: string, importAttributes?: object }} Resolved
 */

/** @type {any[]} */
let registered = [];

/** What each file of `require` was resolved to, until it is loaded. @type {Map<string, Resolved & { loaded?: any }>} */
const pending = new Map();

/** @type {(expected: string, hook: string, property: string, value: unknown) => Error} */
function badAnswer(expected, hook, property, value) {
  const message = `Expected ${expected} to be returned for the "${property}" from the "${hook}" hook but got ${describe(value)}.`;
  return codedError(TypeError, 'ERR_INVALID_RETURN_PROPERTY_VALUE', message);
}

/** @type {Record<string, (answer: any, subject: string) => void>} */
const CHECKS = {
  resolve({ url }) {
    if (typeof url !== 'string') throw badAnswer('a URL string', 'resolve', 'url', url);
  },
  load({ format, source }, url) {
    if (format !== undefined && format !== null && typeof format !== 'string') {
      throw badAnswer('a string', 'load', 'format', format);
    }
    const mayBeEmpty = url.startsWith('node:') || format === 'commonjs';
    if (typeof source !== 'string' && !isBinary(source) && !(mayBeEmpty && (source ?? null) === null)) {
      throw badAnswer('a string, an ArrayBuffer, or a TypedArray', 'load', 'source', source);
    }
  },
};

/**
 * Calls the hooks, the newest first, and `last` after them.
 * @param {'resolve' | 'load'} name
 * @param {string} subject
 * @param {object} context
 * @param {Link} last
 */
function runChain(name, subject, context, last) {
  const hooks = registered.map((entry) => entry[name]).filter(Boolean);
  /** @type {(at: number) => Link} */
  const link = (at) => (given, changes) => {
    if (changes !== context) Object.assign(context, changes);
    if (at < 0) return last(given, context);
    let hasPassedOn = false;
    const answer = hooks[at](given, context, (/** @type {string} */ next, /** @type {object} */ nextChanges) => {
      hasPassedOn = true;
      return link(at - 1)(next, nextChanges);
    });
    if (!hasPassedOn && !answer?.shortCircuit) throw badAnswer('true', name, 'shortCircuit', answer?.shortCircuit);
    CHECKS[name](answer ?? {}, given);
    return answer;
  };
  return link(hooks.length - 1)(subject, context);
}

/** @type {<T>(context: { conditions: unknown }, work: () => T) => T} */
function withConditions({ conditions }, work) {
  if (!Array.isArray(conditions)) throw invalidValue('context.conditions', conditions, 'expected an array');
  return natives.withConditions(conditions, work);
}

/** @param {string} url */
function typeScriptFormat(url) {
  const found = /^file:[^?#]*\.([mc]?)ts([?#]|$)/.exec(url);
  return found ? `${{ m: 'module-', c: 'commonjs-' }[found[1]] ?? ''}typescript` : undefined;
}

/** What the name of a module says of its format, if anything. @param {string} url */
function formatHint(url) {
  if (url.startsWith('node:')) return 'builtin';
  try {
    return typeScriptFormat(url) ?? natives.formatOf(url);
  } catch {
    return undefined;
  }
}

/** @param {string} filename */
function toUrl(filename) {
  if (Module.isBuiltin(filename)) return filename.startsWith('node:') ? filename : `node:${filename}`;
  return isAbsolute(filename) ? pathToFileURL(filename).href : filename;
}

/** @type {(loaded: any, url: string) => { format?: string, source?: string }} */
function toText({ format, source }, url) {
  if (format === 'builtin') return { format };
  if (!isBinary(source)) return { format, source: source ?? natives.readSource(url) };
  return { format, source: new (require('web/encoding/text_codec').TextDecoder)().decode(source) };
}

/**
 * @param {string} specifier
 * @param {string | undefined} parentURL
 * @param {object} importAttributes
 * @param {boolean} [mayBeMissing] For `import.meta.resolve`.
 * @returns {Resolved}
 */
function resolveImport(specifier, parentURL, importAttributes, mayBeMissing = false) {
  const context = { parentURL, importAttributes, conditions: natives.conditions(true) };
  const answer = runChain('resolve', specifier, context, (wanted, now) => {
    const whole = /^\.{0,2}\//.test(wanted) ? URL.parse(wanted, now.parentURL) : URL.parse(wanted);
    if (whole && !['file:', 'data:', 'node:'].includes(whole.protocol)) return { url: whole.href };
    const url = withConditions(now, () => natives.findImport(wanted, now.parentURL, mayBeMissing));
    return { url, format: formatHint(url) };
  });
  return { url: answer.url, format: answer.format, importAttributes: answer.importAttributes ?? importAttributes };
}

/** @type {(url: string, format: string, attributes: { type?: string }) => void} */
function checkAttributes(url, format, { type }) {
  if (type === (format === 'json' ? 'json' : undefined)) return;
  const [code, message] =
    type === undefined
      ? ['MISSING', `Module "${url}" needs an import attribute of "type: json"`]
      : type === 'json'
        ? ['TYPE_INCOMPATIBLE', `Module "${url}" is not of type "json"`]
        : ['UNSUPPORTED', `Import attribute "type" with value "${type}" is not supported`];
  throw codedError(TypeError, `ERR_IMPORT_ATTRIBUTE_${code}`, message);
}

/** @param {Resolved} resolved */
function loadImport({ url, format, importAttributes }) {
  const context = { format, importAttributes, conditions: natives.conditions(true) };
  const answer = runChain('load', url, context, (place, now) => {
    const type = now.importAttributes?.type;
    const asset = natives.readAsset(place, type);
    if (asset) return { format: type, source: require('buffer').Buffer.from(asset), responseURL: place };
    if (place.startsWith('node:')) return { format: 'builtin', source: null, responseURL: place };
    const wasm = natives.readWasm?.(place, now.format);
    if (wasm) {
      checkAttributes(place, 'wasm', now.importAttributes ?? {});
      return { format: 'wasm', source: require('buffer').Buffer.from(wasm), responseURL: place };
    }
    const text = natives.readSource(place);
    const kind = now.format ?? typeScriptFormat(place) ?? natives.formatOf(place) ?? natives.detectFormat(place, text);
    checkAttributes(place, kind, now.importAttributes ?? {});
    return { format: kind, source: require('buffer').Buffer.from(text), responseURL: place };
  });
  return ['text', 'bytes', 'wasm'].includes(answer.format) ? answer : toText(answer, url);
}

/** @type {(request: string, parent: any, isMain: boolean, options?: object) => string} */
function resolveRequire(request, parent, isMain, options) {
  const parentURL = parent?.filename ? toUrl(parent.filename) : undefined;
  const context = { parentURL, importAttributes: undefined, conditions: natives.conditions(false) };
  /** @type {string | undefined} */
  let usual;
  const { url, format } = runChain('resolve', request, context, (wanted, now) => {
    let from = parent;
    if (now.parentURL !== parentURL) {
      from = new Module(fileURLToPath(now.parentURL));
      Object.assign(from, { filename: from.id, paths: Module._nodeModulePaths(from.path) });
    }
    const name = wanted.startsWith('file:') ? fileURLToPath(wanted) : wanted;
    const found = withConditions(now, () => Module._resolveFilename(name, from, isMain, options));
    usual = found;
    return { url: toUrl(found) };
  });
  const filename = usual && toUrl(usual) === url ? usual : url.startsWith('file:') ? fileURLToPath(url) : url;
  pending.set(filename, { url, format });
  return filename;
}

/** @param {string} filename */
function loadRequire(filename) {
  const { url, format, loaded } = pending.get(filename) ?? { url: toUrl(filename) };
  pending.delete(filename);
  if (loaded) return loaded;
  const context = {
    format: format ?? formatHint(url),
    importAttributes: undefined,
    conditions: natives.conditions(false),
  };
  const answer = runChain('load', url, context, (place, now) => {
    if (place.startsWith('node:')) return { format: 'builtin', source: null };
    return { format: now.format, source: natives.readSource(place) };
  });
  return toText(answer, url);
}

/** Whether the hooks give a text in place of a built-in module. @param {string} filename */
function replacesBuiltin(filename) {
  const loaded = loadRequire(filename);
  if (loaded.format !== 'builtin') pending.set(filename, { url: toUrl(filename), loaded });
  return loaded.format !== 'builtin';
}

class ModuleHooks {
  /** @param {any} hooks */
  constructor({ resolve, load }) {
    if (resolve !== undefined) checkType(resolve, 'hooks.resolve', 'function');
    if (load !== undefined) checkType(load, 'hooks.load', 'function');
    this.resolve = resolve;
    this.load = load;
    Object.freeze(this);
  }

  deregister() {
    registered = registered.filter((entry) => entry !== this);
    if (registered.length === 0) natives.setHooks(undefined);
  }

  [Symbol.dispose]() {
    this.deregister();
  }
}

/** @param {object} hooks */
function register(hooks) {
  const entry = new ModuleHooks(hooks);
  registered = [...registered, entry];
  natives.setHooks(module.exports);
  return entry;
}

module.exports = { loadImport, loadRequire, register, replacesBuiltin, resolveImport, resolveRequire };
