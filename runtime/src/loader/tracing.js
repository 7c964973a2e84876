// @ts-check
'use strict';
// Tells the subscribers of the tracing channel `module.require` about each `require`.

const requires = require('diagnostics_channel').tracingChannel('module.require');

module.exports = {
  isTraced: () => requires.hasSubscribers,
  /** @type {(load: Function, id: string, parent: { filename?: string }) => unknown} */
  traceRequire: (load, id, parent) => requires.traceSync(load, { parentFilename: parent?.filename, id }),
};
