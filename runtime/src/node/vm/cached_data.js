// @ts-check
'use strict';
// `cachedData`. There is no compiled code to store, so the data only says for which text it was made.

const { Buffer } = require('buffer');

const VERSION_TAG = 0x45530001;

/**
 * The tag, the length and the FNV-1a hash of the text.
 * @param {string} text
 */
function cachedDataOf(text) {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  return Buffer.from(Uint32Array.of(VERSION_TAG, text.length, hash, 0).buffer);
}

/**
 * @param {ArrayBufferView} data
 * @param {string} text
 */
function isMadeFor(data, text) {
  return cachedDataOf(text).equals(new Uint8Array(data.buffer, data.byteOffset, data.byteLength));
}

module.exports = { VERSION_TAG, cachedDataOf, isMadeFor };
