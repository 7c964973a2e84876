// @ts-check
'use strict';
// What `WebAssembly.compileStreaming` reads: https://webassembly.github.io/spec/web-api/#streaming-modules

const { codedError, invalidType } = require('host/validate');
const { Response } = require('web/fetch/messages');

/** @param {string} problem */
const refusal = (problem) => codedError(TypeError, 'ERR_WEBASSEMBLY_RESPONSE', `WebAssembly response ${problem}`);

/**
 * @param {any} source A response, or a promise of one.
 * @returns {Promise<ArrayBuffer>}
 */
async function readWasmSource(source) {
  const response = await source;
  if (!(response instanceof Response)) {
    throw invalidType('source', 'an instance of Response or an Promise resolving to Response', response);
  }
  const type = response.headers.get('content-type');
  if (type !== 'application/wasm') throw refusal(`has unsupported MIME type '${type}'`);
  if (!response.ok) throw refusal(`has status code ${response.status}`);
  if (response.bodyUsed) throw refusal('body has already been used');
  return response.arrayBuffer();
}

module.exports = readWasmSource;
