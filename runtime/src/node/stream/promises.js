// @ts-check
'use strict';
// The `stream/promises` module.

const { checkType } = require('host/validate');

/** @type {(stream: unknown, options?: { cleanup?: boolean }) => Promise<void>} */
function finished(stream, options) {
  if (options?.cleanup) checkType(options.cleanup, 'cleanup', 'boolean');
  return new Promise((resolve, reject) => {
    const unwatch = require('node/stream/finished').finished(stream, options, (/** @type {unknown} */ error) => {
      if (options?.cleanup) unwatch();
      if (error) reject(error);
      else resolve();
    });
  });
}

/** @param {any[]} stages */
function pipeline(...stages) {
  return new Promise((resolve, reject) => {
    const { isIterable, isNodeStream, isWebStream } = require('node/stream/kinds');
    const last = stages.at(-1);
    const isOptions =
      last && typeof last === 'object' && !(isNodeStream(last) || isIterable(last) || isWebStream(last));
    const options = isOptions ? stages.pop() : {};
    /** @type {(error: unknown, result: unknown) => void} */
    const settle = (error, result) => (error ? reject(error) : resolve(result));
    require('node/stream/pipeline').runPipeline(stages, options, settle);
  });
}

module.exports = { finished, pipeline };
