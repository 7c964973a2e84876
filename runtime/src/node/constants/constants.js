// @ts-check
'use strict';
// The `constants` module, which older packages use in place of those of `os`, `fs` and `crypto`.

const { dlopen, errno, priority, signals } = require('os').constants;

module.exports = Object.freeze({
  ...dlopen,
  ...errno,
  ...priority,
  ...signals,
  ...require('node/fs/drive').constants,
  ...require('node/crypto/constants').constants,
});
