// @ts-check
'use strict';
// Which thread this is, and what it was given. The values are the main thread's until `inside.js` sets a worker's.

module.exports = {
  threadId: 0,
  threadName: '',
  /** @type {object | null} */
  parentPort: null,
  /** @type {unknown} */
  workerData: null,
  resourceLimits: {},
  /** @type {Map<unknown, unknown>} */
  environmentData: new Map(),
  /** The id of the newest thread, which a main thread shares with all its workers. */
  newestId: new Int32Array(new SharedArrayBuffer(4)),
};
