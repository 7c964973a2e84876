// @ts-check
'use strict';
// `for await` over a readable stream.

const { bothErrors } = require('node/stream/errors');
const { destroy, finished } = require('node/stream/finished');

/** @type {(stream: any, destroysOnReturn: boolean) => AsyncGenerator<unknown>} */
async function* chunksOf(stream, destroysOnReturn) {
  /** @type {((value?: unknown) => void) | undefined} */
  let wake;
  /** Undefined while the stream goes on, and null once it has ended well. @type {unknown} */
  let outcome;
  const onReadable = () => wake?.();
  stream.on('readable', onReadable);
  const unwatch = finished(stream, { writable: false }, (/** @type {unknown} */ error) => {
    outcome = error ? bothErrors(outcome, error) : null;
    wake?.();
  });
  try {
    for (;;) {
      const chunk = stream.destroyed ? null : stream.read();
      if (chunk !== null) yield chunk;
      else if (outcome) throw outcome;
      else if (outcome === null) return;
      else await new Promise((resolve) => (wake = resolve));
    }
  } catch (error) {
    outcome = bothErrors(outcome, error);
    throw outcome;
  } finally {
    // A duplex stream that has only ended may still be written to.
    const isHalfOpen = outcome === null && stream.allowHalfOpen === true && stream.writable === true;
    if ((outcome || destroysOnReturn) && !isHalfOpen && (outcome === undefined || stream._readableState.autoDestroy)) {
      destroy(stream, null);
    } else {
      stream.off('readable', onReadable);
      unwatch();
    }
  }
}

/**
 * `source` may be a stream of the oldest kind.
 * @type {(source: any, options?: { destroyOnReturn?: boolean }) => any}
 */
exports.iterate = function (source, options) {
  const isOld = typeof source.read !== 'function';
  const stream = isOld ? require('node/stream/readable').Readable.wrap(source, { objectMode: true }) : source;
  return Object.assign(chunksOf(stream, options?.destroyOnReturn !== false), { stream });
};
