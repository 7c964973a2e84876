// @ts-check
'use strict';
// Keeps a stream's failure from ending a program that only meant to log.

const ignore = () => {};

/**
 * @param {any} stream
 * @param {string} text
 */
function writeQuietly(stream, text) {
  if (typeof stream.once !== 'function' || typeof stream.removeListener !== 'function') {
    stream.write(text);
    return;
  }
  try {
    stream.once('error', ignore);
    stream.write(text, (/** @type {unknown} */ error) => {
      // The event follows the callback.
      const isAwaited = stream._writableState?.errorEmitted || stream.listeners('error').includes(ignore);
      if (error && !isAwaited) stream.once('error', ignore);
    });
  } catch (error) {
    if (error instanceof RangeError && error.message.includes('call stack')) throw error;
  } finally {
    stream.removeListener('error', ignore);
  }
}

module.exports = { writeQuietly };
