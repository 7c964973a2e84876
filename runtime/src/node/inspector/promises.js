// @ts-check
'use strict';
// `node:inspector/promises`.

module.exports = { url: require('inspector').url };
