// @ts-check
'use strict';
// The checks on header fields that are about to be sent, and their text.

const { checkOneOf, codedError, invalidType, invalidValue } = require('host/validate');

const { isToken, isValue, judgeField } = natives;

/** What `judgeField` gives for the fields that a head's writer has to know of. */
const Known = { CONNECTION: 1, CODING: 2, LENGTH: 4, DATE: 8, EXPECT: 16, TRAILER: 32, KEEP_ALIVE: 64 };

/** @type {(name: unknown, label: string) => Error} */
const invalidToken = (name, label) =>
  codedError(TypeError, 'ERR_INVALID_HTTP_TOKEN', `${label} must be a valid HTTP token ["${String(name)}"]`);

/** @type {(where: string) => Error} */
const invalidCharacter = (where) => codedError(TypeError, 'ERR_INVALID_CHAR', `Invalid character in ${where}`);

/** @type {(verb: string) => Error} */
const headersSent = (verb) =>
  codedError(Error, 'ERR_HTTP_HEADERS_SENT', `Cannot ${verb} headers after they are sent to the client`);

/**
 * @param {unknown} name
 * @param {string} [label]
 */
function validateHeaderName(name, label) {
  if (!isToken(name)) throw invalidToken(name, label || 'Header name');
}

/**
 * @param {unknown} name
 * @param {unknown} value
 * @param {boolean} [allowsControls]
 */
function validateHeaderValue(name, value, allowsControls) {
  if (value === undefined) {
    throw codedError(TypeError, 'ERR_HTTP_INVALID_HEADER_VALUE', `Invalid value "undefined" for header "${name}"`);
  }
  if (!isValue(value, allowsControls === true)) throw invalidCharacter(`header content ["${name}"]`);
}

/**
 * Throws the error for a field that `judgeField` has refused.
 * @param {unknown} name
 * @param {unknown} value
 * @returns {never}
 */
function refuseField(name, value) {
  validateHeaderName(name);
  validateHeaderValue(name, value);
  throw invalidCharacter(`header content ["${name}"]`);
}

/**
 * Names and values by turns, from such a list, from a list of pairs, or from an object.
 * @param {any} headers
 * @returns {any[]}
 */
function flatten(headers) {
  if (!Array.isArray(headers)) {
    const list = [];
    for (const name of Object.keys(headers)) list.push(name, headers[name]);
    return list;
  }
  if (Array.isArray(headers[0])) return headers.flatMap((pair) => [pair[0], pair[1]]);
  if (headers.length % 2 !== 0) throw invalidValue('headers', headers);
  return headers;
}

/**
 * The line of a field that has no bearing on the message's framing.
 * @param {string} name
 * @param {unknown} value
 */
function fieldLine(name, value) {
  const text = `${value}`;
  if (value === undefined || judgeField(name, text, false) < 0) refuseField(name, value);
  return `${name}: ${text}\r\n`;
}

/**
 * Checks the options of a server or a request that say how strictly it reads.
 * @param {Record<string, any>} options
 * @param {Record<string, any>} target It is given them.
 */
function takeParserOptions(options, target) {
  const { maxHeaderSize, insecureHTTPParser, httpValidation, joinDuplicateHeaders } = options;
  if (maxHeaderSize !== undefined) require('host/validate').checkInteger(maxHeaderSize, 'maxHeaderSize');
  checkSwitch(insecureHTTPParser, 'options.insecureHTTPParser');
  checkSwitch(joinDuplicateHeaders, 'options.joinDuplicateHeaders');
  if (httpValidation !== undefined) {
    const name = 'options.httpValidation';
    checkOneOf(httpValidation, name, ['strict', 'relaxed', 'insecure']);
    if (insecureHTTPParser !== undefined) {
      throw invalidValue(name, httpValidation, 'cannot be used together with options.insecureHTTPParser');
    }
  }
  target.maxHeaderSize = maxHeaderSize;
  target.insecureHTTPParser = insecureHTTPParser;
  target.httpValidation = httpValidation;
  target.joinDuplicateHeaders = joinDuplicateHeaders;
}

/**
 * @param {unknown} value
 * @param {string} name
 */
function checkSwitch(value, name) {
  if (value !== undefined && typeof value !== 'boolean') throw invalidType(name, 'of type boolean', value);
}

module.exports = {
  Known,
  checkSwitch,
  fieldLine,
  flatten,
  headersSent,
  invalidCharacter,
  invalidToken,
  isToken,
  isValue,
  judgeField,
  refuseField,
  takeParserOptions,
  validateHeaderName,
  validateHeaderValue,
};
