// @ts-check
'use strict';
// `node:test/reporters`: the built-in reporters, in the forms that `compose` takes.

const { lackingFunction } = require('host/lacking');
const process = require('process');

/**
 * @param {AsyncIterable<{ type: string, data: unknown }>} events
 * @param {import('./text').Formatter} formatter
 */
async function* report(events, formatter) {
  if (formatter.opening) yield formatter.opening;
  for await (const { type, data } of events) yield* formatter.format(type, data);
  yield* formatter.close();
}

/** @param {AsyncIterable<any>} events */
async function* dot(events) {
  yield* report(events, require('node/test/reporters/dot')(process.stdout));
}

/** @param {AsyncIterable<any>} events */
async function* junit(events) {
  yield* report(events, require('node/test/reporters/junit')());
}

/** @param {AsyncIterable<any>} events */
async function* tap(events) {
  yield* report(events, require('node/test/reporters/tap')());
}

/** It gives a `Transform`, with or without `new`. */
function spec() {
  const { Transform } = require('stream');
  const formatter = require('node/test/reporters/spec')(process.stdout);
  return new Transform({
    writableObjectMode: true,
    /** @type {(event: any, encoding: unknown, done: Function) => void} */
    transform: ({ type, data }, _encoding, done) => done(null, formatter.format(type, data).join('')),
    /** @param {Function} done */
    flush: (done) => done(null, formatter.close().join('')),
  });
}

module.exports = { dot, junit, spec, tap, lcov: lackingFunction('node:test/reporters.lcov') };
