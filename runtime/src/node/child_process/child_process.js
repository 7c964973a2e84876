// @ts-check
'use strict';
// The `child_process` module.

const { defineLazily } = require('host/lazy');

defineLazily(exports, () => require('node/child_process/child'), ['ChildProcess']);
defineLazily(exports, () => require('node/child_process/exec'), ['exec', 'execFile']);
defineLazily(exports, () => require('node/child_process/blocking'), ['execFileSync', 'execSync']);
defineLazily(exports, () => require('node/child_process/spawn'), ['fork', 'spawn']);
defineLazily(exports, () => require('node/child_process/blocking'), ['spawnSync']);
