// @ts-check
'use strict';
// The shortest report: a mark for each result, and then the failures.

const { hasColors, painter, showError, showResult } = require('node/test/reporters/text');

const NARROWEST = 20;

/** @type {(destination: any) => import('./text').Formatter} */
module.exports = (destination) => {
  const colors = hasColors(destination);
  const paint = painter(colors);
  /** @type {any[]} */
  const failures = [];
  let column = 0;
  return {
    format(type, data) {
      if (type !== 'test:pass' && type !== 'test:fail') return [];
      if (type === 'test:fail') failures.push(data);
      const mark = type === 'test:pass' ? paint('green', '.') : paint('red', 'X');
      if (++column < Math.max(destination?.columns ?? 0, NARROWEST)) return [mark];
      column = 0;
      return [mark, '\n'];
    },
    close() {
      if (failures.length === 0) return ['\n'];
      const entries = failures.map(
        (data) => `${showResult('test:fail', data, paint)}\n${showError(data.details.error, colors)}\n`,
      );
      return ['\n', `\n${paint('red', 'Failed tests:')}\n\n`, ...entries];
    },
  };
};
