// @ts-check
'use strict';
// `espalier --watch`: runs the program in a process of its own, and again whenever one of its files changes.

const { spawn } = require('child_process');
const fs = require('fs');
const flags = require('host/flags');
const { codedError } = require('host/validate');
const { FileWatcher } = require('node/watch/files');
const { listenForLoads } = require('node/watch/loads');
const { constants } = require('os');
const path = require('path');
const process = require('process');
const { clearTimeout, setTimeout } = require('timers');
const { inspect, styleText } = require('util');

/** How long the program gets to heed the signal before it is killed, in milliseconds. */
const GRACE = 5000;

/** @type {(color: string, text: string) => void} */
const say = (color, text) => void process.stdout.write(`${styleText(color, text)}\n`);

class Supervisor {
  #watcher = new FileWatcher(() => this.#restart());
  /** @type {string[]} If there are any, they alone are watched. */
  #paths = flags.values('watch-path').map((/** @type {string} */ given) => path.resolve(given));
  #signal = flags.value('watch-kill-signal') ?? 'SIGTERM';
  /** @type {any} The program, while it runs. */
  #child;
  #isEnding = false;
  #isRestarting = false;
  #words;
  #program;

  /**
   * @param {string[]} flagWords
   * @param {string[]} program The file and its arguments.
   */
  constructor(flagWords, program) {
    if (!Object.hasOwn(constants.signals, this.#signal)) {
      throw codedError(TypeError, 'ERR_UNKNOWN_SIGNAL', `Unknown signal: ${this.#signal}`);
    }
    this.#words = [...flags.without(flagWords, ['watch']), '--', ...program];
    this.#program = program;
    for (const given of this.#paths) {
      if (fs.statSync(given).isDirectory()) this.#watcher.addTree(given);
      else this.#watcher.addFile(given);
    }
    for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => this.#leave(signal));
  }

  get #title() {
    return inspect(this.#program.join(' '));
  }

  start() {
    const env = { ...process.env, ESPALIER_SUPERVISOR: `${process.pid}` };
    const child = spawn(process.execPath, this.#words, { env, stdio: ['inherit', 'inherit', 'inherit', 'pipe'] });
    const followsLoads = this.#paths.length === 0;
    if (followsLoads) {
      const named = [this.#program[0], ...flags.values('env-file'), ...flags.values('env-file-if-exists')];
      this.#watcher.clearFiles();
      for (const file of named) this.#watcher.addFile(path.resolve(file));
    }
    listenForLoads(child, (/** @type {string} */ file) => followsLoads && this.#watcher.addFile(file));
    this.#child = child.on('close', (/** @type {number | null} */ status) => {
      this.#child = undefined;
      if (this.#isEnding || this.#isRestarting) return;
      const waiting = `running ${this.#title}. Waiting for file changes before restarting...`;
      if (status === 0) say('blue', `Completed ${waiting}`);
      else say('red', `Failed ${waiting}`);
    });
  }

  /** @param {string} signal */
  async #endProgram(signal) {
    const child = this.#child;
    if (!child) return 0;
    const timer = setTimeout(() => child.kill('SIGKILL'), GRACE);
    child.kill(signal);
    const status = await new Promise((resolve) => child.once('close', resolve));
    clearTimeout(timer);
    return status ?? 0;
  }

  async #restart() {
    if (this.#isRestarting) return;
    this.#isRestarting = true;
    await this.#endProgram(this.#signal);
    this.#isRestarting = false;
    if (this.#isEnding) return;
    if (process.stdout.isTTY && !flags.isOn('watch-preserve-output')) process.stdout.write('\x1bc');
    say('green', `Restarting ${this.#title}`);
    this.start();
  }

  /** @param {string} signal */
  async #leave(signal) {
    this.#isEnding = true;
    process.exit(await this.#endProgram(signal));
  }
}

/** @type {(flagWords: string[], program: string[]) => void} */
const supervise = (flagWords, program) => new Supervisor(flagWords, program).start();

module.exports = { supervise };
