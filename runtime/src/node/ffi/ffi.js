// @ts-check
'use strict';
// The constant of `node:ffi`: how the name of a shared library ends.

/** @type {Record<string, string>} */
const SUFFIXES = { darwin: 'dylib', win32: 'dll' };

module.exports = { suffix: SUFFIXES[require('process').platform] ?? 'so' };
