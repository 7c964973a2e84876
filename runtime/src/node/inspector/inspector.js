// @ts-check
'use strict';
// `node:inspector`, as far as packages ask it whether a debugger listens: none ever does.

module.exports = { url: () => undefined };
