// @ts-check
'use strict';
// `node:domain`, as far as packages ask it for the active domain: there never is one.

module.exports = { _stack: [], active: null };
