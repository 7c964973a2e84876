// @ts-check
'use strict';
// A time of `fs.Stats` as an instant. It is a file apart, so that loading `fs` does not make all of `Temporal`.

const { codedError } = require('host/validate');

/**
 * @param {Record<string, any>} stats
 * @param {string} time Such as `mtime`.
 */
function instantOf(stats, time) {
  if (typeof Temporal === 'undefined') throw codedError(Error, 'ERR_NO_TEMPORAL', 'This build lacks Temporal');
  const exact = stats[`${time}Ns`];
  if (exact !== undefined) return new Temporal.Instant(exact);
  // A double holds the microseconds of a present time, and noise after them.
  return new Temporal.Instant(BigInt(Math.round(stats[`${time}Ms`] * 1000)) * 1000n);
}

module.exports = { instantOf };
