// @ts-check
'use strict';
// The report for people: a tree of results, and then each failure with its error.

const { hasColors, painter, showError, showPlace, showResult } = require('node/test/reporters/text');

/** @type {Record<string, string>} */
const LEVEL_COLORS = { warn: 'yellow', error: 'red' };

/** @param {number} nesting */
const indent = (nesting) => '  '.repeat(nesting);

/** @type {(destination: unknown) => import('./text').Formatter} */
module.exports = (destination) => {
  const colors = hasColors(destination);
  const paint = painter(colors);
  /** @type {any[]} The tests that have started. They get a heading once one of their children ends. */
  const started = [];
  /** @type {any[]} */
  const failures = [];

  /** @type {(type: string, data: any) => string} */
  function result(type, data) {
    if (type === 'test:fail' && data.details.error?.failureType !== 'subtestsFailed') failures.push(data);
    const ancestors = started.splice(0).filter(({ nesting }) => nesting < data.nesting);
    const headings = ancestors.map(({ nesting, name }) => `${indent(nesting)}▶ ${name}\n`);
    return `${headings.join('')}${indent(data.nesting)}${showResult(type, data, paint)}\n`;
  }

  function listFailures() {
    const entries = failures.splice(0).map((data) => {
      const place = data.file ? `test at ${showPlace(data)}\n` : '';
      return `\n${place}${showResult('test:fail', data, paint)}\n${showError(data.details.error, colors)}\n`;
    });
    return entries.length > 0 ? [`\n${paint('red', '✖ failing tests:')}\n${entries.join('')}`] : [];
  }

  /** @param {any} test */
  const interrupted = (test) =>
    `${paint('yellow', `${indent(test.nesting)}⚠ ${test.name}`)}${test.file ? ` (${showPlace(test)})` : ''}\n`;

  return {
    format(type, data) {
      switch (type) {
        case 'test:start':
          started.push(data);
          return [];
        case 'test:pass':
        case 'test:fail':
          return [result(type, data)];
        case 'test:stdout':
        case 'test:stderr':
          return [data.message];
        case 'test:diagnostic':
        case 'test:log':
          return [`${paint(LEVEL_COLORS[data.level] ?? 'blue', `${indent(data.nesting)}ℹ ${data.message}`)}\n`];
        case 'test:summary':
          return data.file === undefined ? listFailures() : [];
        case 'test:interrupted':
          return [`\n${paint('yellow', 'Interrupted while running:')}\n\n${data.tests.map(interrupted).join('')}\n`];
        case 'test:watch:restarted':
          return [`\nRestarted at ${new Date().toLocaleString()}\n`];
        default:
          return [];
      }
    },
    close: listFailures,
  };
};
