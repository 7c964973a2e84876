'use strict';
// The `stream/consumers` module, which reads a whole stream into one value.

const { Buffer } = require('buffer');
const { TextDecoder } = require('web/encoding/text_codec');

const buffer = async (stream) => Buffer.concat(await Array.fromAsync(stream, (chunk) => Buffer.from(chunk)));
const text = async (stream) => new TextDecoder().decode(await buffer(stream));

module.exports = {
  arrayBuffer: async (stream) => (await buffer(stream)).buffer,
  blob: async (stream) => new (require('web/blob/blob').Blob)([await buffer(stream)]),
  buffer,
  json: async (stream) => JSON.parse(await text(stream)),
  text,
};
