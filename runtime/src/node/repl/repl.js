// @ts-check
'use strict';
// The constants of `node:repl`.

module.exports = { REPL_MODE_SLOPPY: Symbol('repl-sloppy'), REPL_MODE_STRICT: Symbol('repl-strict') };
