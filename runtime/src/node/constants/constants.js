'use strict';
// The `constants` module, which older packages use in place of those of `fs` and `os`.

module.exports = Object.freeze({ ...require('os').constants.signals, ...require('node/fs/drive').constants });
