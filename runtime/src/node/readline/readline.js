'use strict';
// The `readline` module. Editing a line is left to the terminal.

const EventEmitter = require('events');
const { AbortError, checkSignal, checkType, codedError, invalidType } = require('host/validate');
const { StringDecoder } = require('string_decoder');
const { nextTick } = require('host/loop');

const LINE_END = /\r\n|\n|\r/;
// A reader that is this many lines behind makes the input wait.
const MOST_LINES_AHEAD = 1024;

class Interface extends EventEmitter {
  #prompt;
  #question;
  #decoder = new StringDecoder('utf8');
  #unfinished = '';
  #endedInReturn = false;
  #listeners;
  #lines;

  constructor(first, second) {
    super();
    const { input, output, prompt = '> ', terminal, signal } = first?.input ? first : { input: first, output: second };
    if (typeof input?.on !== 'function') throw invalidType('input', 'a readable stream', input);
    checkSignal(signal, 'options.signal');
    Object.assign(this, { input, output, terminal: Boolean(terminal ?? output?.isTTY), line: '', paused: false });
    this.#prompt = prompt;
    this.#listeners = Object.entries({
      data: (chunk) => this.#receive(chunk),
      end: () => {
        const last = this.#unfinished + this.#decoder.end();
        if (last) this.emit('line', last);
        this.close();
      },
      error: (error) => this.emit('error', error),
    });
    for (const [name, listener] of this.#listeners) input.on(name, listener);
    if (signal?.aborted) nextTick(() => this.close());
    else signal?.addEventListener('abort', () => this.close(), { once: true });
    input.resume();
  }

  #receive(chunk) {
    const text = this.#decoder.write(chunk);
    if (text === '') return;
    const lines = (this.#endedInReturn && text.startsWith('\n') ? text.slice(1) : text).split(LINE_END);
    this.#endedInReturn = text.endsWith('\r');
    lines[0] = this.#unfinished + lines[0];
    this.#unfinished = lines.pop();
    for (const line of lines) {
      if (this.#question) this.#endQuestion()(line);
      else this.emit('line', line);
    }
  }

  #endQuestion() {
    const { callback, prompt, signal, cancel } = this.#question;
    this.#question = undefined;
    this.#prompt = prompt;
    signal?.removeEventListener('abort', cancel);
    return callback;
  }

  question(query, options, callback = options) {
    if (this.closed) throw codedError(Error, 'ERR_USE_AFTER_CLOSE', 'readline was closed');
    const signal = options?.signal;
    checkSignal(signal, 'options.signal');
    if (signal?.aborted || typeof callback !== 'function') return;
    if (!this.#question) {
      const cancel = () => {
        this.#endQuestion();
        this.output?.write('\n');
      };
      this.#question = { callback, prompt: this.#prompt, signal, cancel };
      this.#prompt = query;
      signal?.addEventListener('abort', cancel);
    }
    this.prompt();
  }

  getPrompt() {
    return this.#prompt;
  }

  setPrompt(prompt) {
    this.#prompt = prompt;
  }

  prompt() {
    if (!this.closed) this.resume();
    checkType(this.#prompt, 'stringToWrite', 'string');
    this.output?.write(this.#prompt);
  }

  /** Acts as if `data` had been typed. */
  write(data) {
    this.resume();
    if (data !== undefined && data !== null) this.#receive(data);
  }

  pause() {
    if (this.paused) return this;
    this.input.pause();
    this.paused = true;
    this.emit('pause');
    return this;
  }

  resume() {
    if (!this.paused) return this;
    this.input.resume();
    this.paused = false;
    this.emit('resume');
    return this;
  }

  close() {
    if (this.closed) return;
    this.pause();
    this.closed = true;
    for (const [name, listener] of this.#listeners) this.input.removeListener(name, listener);
    this.emit('close');
  }

  [Symbol.dispose]() {
    this.close();
  }

  [Symbol.asyncIterator]() {
    return (this.#lines ??= this.#iterate());
  }

  // It listens from now on, not from the first `next`, so no line is lost in between.
  #iterate() {
    const lines = new (require('host/queue').Queue)();
    let wake;
    let failure;
    let change;
    const listeners = Object.entries({
      line: (line) => {
        lines.push(line);
        if (lines.length === MOST_LINES_AHEAD) this.pause();
        wake?.();
      },
      error: (error) => ((failure = error), wake?.()),
      close: () => wake?.(),
    });
    for (const [name, listener] of listeners) this.on(name, listener);
    const finish = async () => {
      for (const [name, listener] of listeners) this.off(name, listener);
      this.#lines = undefined;
      return { value: undefined, done: true };
    };
    const next = async () => {
      while (lines.length === 0) {
        if (failure) throw failure;
        if (this.closed) return finish();
        this.resume();
        await (change ??= new Promise((resolve) => (wake = () => resolve((change = wake = undefined)))));
      }
      return { value: lines.shift(), done: false };
    };
    const iterator = { next, return: finish, [Symbol.asyncIterator]: () => iterator };
    return iterator;
  }
}

const ask = Interface.prototype.question;

function askForPromise(query, options) {
  return new Promise((resolve, reject) => {
    const signal = options?.signal;
    const abort = () => reject(new AbortError(signal));
    ask.call(this, query, { signal }, (answer) => {
      signal?.removeEventListener('abort', abort);
      resolve(answer);
    });
    if (signal?.aborted) abort();
    else signal?.addEventListener('abort', abort, { once: true });
  });
}

ask[Symbol.for('nodejs.util.promisify.custom')] = askForPromise;

function send(stream, codes, callback) {
  if (callback !== undefined) checkType(callback, 'callback', 'function');
  if (stream && codes) return stream.write(codes, callback);
  if (callback) nextTick(callback, null);
  return true;
}

function cursorTo(stream, x, y, callback) {
  if (typeof y === 'function') return cursorTo(stream, x, undefined, y);
  if (typeof x !== 'number' && typeof y === 'number') {
    throw codedError(TypeError, 'ERR_INVALID_CURSOR_POS', 'Cannot set cursor row without setting its column');
  }
  return send(
    stream,
    typeof y === 'number' ? `\x1b[${y + 1};${x + 1}H` : typeof x === 'number' && `\x1b[${x + 1}G`,
    callback,
  );
}

const move = (count, back, forth) => (count ? `\x1b[${Math.abs(count)}${count < 0 ? back : forth}` : '');

module.exports = {
  Interface,
  clearLine: (stream, direction, callback) =>
    send(stream, `\x1b[${direction < 0 ? 1 : direction > 0 ? 0 : 2}K`, callback),
  clearScreenDown: (stream, callback) => send(stream, '\x1b[0J', callback),
  createInterface: (input, output) => new Interface(input, output),
  cursorTo,
  moveCursor: (stream, dx, dy, callback) => send(stream, move(dx, 'D', 'C') + move(dy, 'A', 'B'), callback),
  get promises() {
    return require('readline/promises');
  },
};
