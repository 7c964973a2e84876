// @ts-check
'use strict';
// `node:sea`, as far as packages ask it whether they have been built into the executable: they never are.

module.exports = { isSea: () => false };
