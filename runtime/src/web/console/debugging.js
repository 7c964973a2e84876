// @ts-check
'use strict';
// The console's members that speak only to a debugger. As in Node with none attached, they print nothing.

const METHODS = `dir dirXml table groupEnd clear count countReset profile profileEnd debug error info log warn trace
  group groupCollapsed assert time timeLog timeEnd timeStamp`;

function context() {
  return Object.fromEntries(METHODS.split(/\s+/).map((name) => [name, () => {}]));
}

/** @param {unknown} name */
function createTask(name) {
  if (typeof name !== 'string' || name === '') throw new Error('First argument must be a non-empty string.');
  return {
    /** @param {unknown} callback */
    run(callback) {
      if (typeof callback !== 'function') throw new Error('First argument must be a function.');
      return callback();
    },
  };
}

module.exports = { context, createTask };
