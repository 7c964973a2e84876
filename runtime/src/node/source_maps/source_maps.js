// @ts-check
'use strict';
// `SourceMap` and the functions on source maps that `node:module` and `process` have.

const { checkType } = require('host/validate');

/** How many values `natives.decode` gives for a token. */
const TOKEN_SIZE = 6;

class SourceMap {
  #json;
  #lineLengths;
  /** @type {any[] | undefined} */
  #tokens;

  /**
   * @param {object} payload
   * @param {{ lineLengths?: number[] }} options
   */
  constructor(payload, { lineLengths } = {}) {
    checkType(payload, 'payload', 'object');
    this.#json = JSON.stringify(payload);
    this.#lineLengths = Array.isArray(lineLengths) && lineLengths.length > 0 ? [...lineLengths] : undefined;
  }

  get payload() {
    return JSON.parse(this.#json);
  }

  get lineLengths() {
    return this.#lineLengths && [...this.#lineLengths];
  }

  /**
   * The last token at or before a place. Lines and columns count from 0.
   * @param {number} line
   * @param {number} column
   * @returns {Record<string, any>}
   */
  findEntry(line, column) {
    const tokens = (this.#tokens ??= natives.decode(JSON.stringify({ version: 3, ...this.payload })));
    let [low, high] = [0, tokens.length / TOKEN_SIZE];
    while (low < high) {
      const middle = (low + high) >>> 1;
      const order = tokens[middle * TOKEN_SIZE] - line || tokens[middle * TOKEN_SIZE + 1] - column;
      if (order > 0) high = middle;
      else low = middle + 1;
    }
    if (low === 0) return {};
    const token = tokens.slice((low - 1) * TOKEN_SIZE, low * TOKEN_SIZE);
    const [generatedLine, generatedColumn, originalLine, originalColumn, originalSource, name] = token;
    if (originalSource === undefined) return { generatedLine, generatedColumn };
    return { generatedLine, generatedColumn, originalSource, originalLine, originalColumn, name };
  }

  /**
   * Lines and columns count from 1, as in a stack trace.
   * @param {number} line
   * @param {number} column
   */
  findOrigin(line, column) {
    const entry = this.findEntry(line - 1, column - 1);
    if (entry.originalSource === undefined) return {};
    return {
      name: entry.name,
      fileName: entry.originalSource,
      lineNumber: entry.originalLine + line - entry.generatedLine,
      columnNumber: entry.originalColumn + column - entry.generatedColumn,
    };
  }
}

/** @type {Map<string, { text: string, map: SourceMap }>} */
const found = new Map();

/** @param {string} path That of a loaded file, or its URL. */
function findSourceMap(path) {
  const [json, text, ...sources] = (typeof path === 'string' && natives.find(path)) || [];
  if (json === undefined) return undefined;
  if (found.get(path)?.text !== text) {
    const payload = JSON.parse(json);
    if (!payload.sections) Object.assign(payload, { sources }, payload.sourceRoot && { sourceRoot: '' });
    const lineLengths = text.split(/[\n\u2028\u2029]/).map((/** @type {string} */ line) => line.length);
    found.set(path, { text, map: new SourceMap(payload, { lineLengths }) });
  }
  return found.get(path)?.map;
}

function getSourceMapsSupport() {
  const [enabled, nodeModules, generatedCode] = natives.support();
  return Object.freeze({ __proto__: null, enabled, nodeModules, generatedCode });
}

/** @type {(enabled: boolean, options?: { nodeModules?: boolean, generatedCode?: boolean }) => void} */
function setSourceMapsSupport(enabled, options = {}) {
  checkType(enabled, 'enabled', 'boolean');
  checkType(options, 'options', 'object');
  const { nodeModules = false, generatedCode = false } = options;
  checkType(nodeModules, 'options.nodeModules', 'boolean');
  checkType(generatedCode, 'options.generatedCode', 'boolean');
  natives.setSupport(enabled, nodeModules, generatedCode);
}

/** @param {boolean} enabled */
function setSourceMapsEnabled(enabled) {
  setSourceMapsSupport(enabled, { nodeModules: enabled, generatedCode: enabled });
}

module.exports = { SourceMap, findSourceMap, getSourceMapsSupport, setSourceMapsEnabled, setSourceMapsSupport };
