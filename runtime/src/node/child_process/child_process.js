// @ts-check
'use strict';
// The `child_process` module.

const { execFileSync, execSync, spawnSync } = require('node/child_process/blocking');
const { ChildProcess } = require('node/child_process/child');
const { exec, execFile } = require('node/child_process/exec');
const { fork, spawn } = require('node/child_process/spawn');

module.exports = { ChildProcess, exec, execFile, execFileSync, execSync, fork, spawn, spawnSync };
