// @ts-check
'use strict';
// The `stream/consumers` module, which reads a whole stream into one value.

const { Buffer } = require('buffer');
const { asBytes, isBinary, joinBytes } = require('host/encodings');

/** @typedef {AsyncIterable<any>} Source */

/** A chunk that is not binary counts as its text. @param {Source} stream */
async function bytes(stream) {
  const parts = [];
  for await (const chunk of stream) {
    if (isBinary(chunk)) parts.push(asBytes(chunk));
    else if (['Blob', 'File'].includes(chunk?.[Symbol.toStringTag])) parts.push(await chunk.bytes());
    else parts.push(Buffer.from(`${chunk}`));
  }
  return joinBytes(parts);
}

/** @param {Source} stream */
async function text(stream) {
  const decoder = new (require('web/encoding/text_codec').TextDecoder)();
  let whole = '';
  for await (const chunk of stream)
    whole += typeof chunk === 'string' ? chunk : decoder.decode(chunk, { stream: true });
  return whole + decoder.decode();
}

/** @type {Record<string, (stream: Source) => Promise<unknown>>} */
const consumers = {
  arrayBuffer: async (stream) => (await bytes(stream)).buffer,
  blob: async (stream) => new (require('web/blob/blob').Blob)([await bytes(stream)]),
  buffer: async (stream) => Buffer.from((await bytes(stream)).buffer),
  bytes,
  text,
  json: async (stream) => JSON.parse(await text(stream)),
};

module.exports = consumers;
