// @ts-check
'use strict';
// `readline.Interface`: its options, its lines and its questions. On a terminal, `editor.js` edits the line.
//
// Packages replace and call the members that start with an underscore, so those have Node's names.

const EventEmitter = require('events');
const { StringDecoder } = require('string_decoder');
const { nextTick } = require('host/loop');
const { AbortError, checkInteger, checkSignal, checkType, codedError } = require('host/validate');
const { invalidType, invalidValue, outOfRange } = require('host/validate');

/** @typedef {Record<string | symbol, any>} Reader An `Interface`. */
/** @typedef {Record<string, any>} Options */

const LINE_END = /\r\n|[\n\r\u2028\u2029]/;
/** A line feed that comes within so many milliseconds of a return ends no second line. */
const LEAST_CRLF_DELAY = 100;
const EDITOR = Symbol('editor');
const QUESTION = Symbol('question');
const LINES = Symbol('lines');

/** @param {Options} options */
function checkOptions({ input, completer, history, historySize, tabSize, escapeCodeTimeout, signal }) {
  if (tabSize !== undefined) checkInteger(tabSize, 'tabSize', 1, 2 ** 32 - 1);
  if (escapeCodeTimeout !== undefined && !Number.isFinite(escapeCodeTimeout)) {
    throw invalidValue('input.escapeCodeTimeout', escapeCodeTimeout);
  }
  checkSignal(signal, 'options.signal');
  if (completer !== undefined && typeof completer !== 'function') throw invalidValue('completer', completer);
  if (history !== undefined && !Array.isArray(history)) throw invalidType('history', 'an instance of Array', history);
  if (historySize !== undefined) {
    checkType(historySize, 'historySize', 'number');
    if (!(historySize >= 0)) throw outOfRange('historySize', '>= 0', historySize);
  }
  if (typeof input?.on !== 'function') throw invalidType('input', 'a readable stream', input);
}

/**
 * Adds listeners to an emitter until the reader closes.
 * @param {Reader} reader
 * @param {any} emitter
 * @param {Record<string, Function>} listeners
 */
function listen(reader, emitter, listeners) {
  for (const [name, listener] of Object.entries(listeners)) emitter.on(name, listener);
  reader.once('close', () => {
    for (const [name, listener] of Object.entries(listeners)) emitter.removeListener(name, listener);
  });
}

/** @param {Reader} reader */
function connect(reader) {
  const { input, output } = reader;
  const error = (/** @type {unknown} */ failure) => reader.emit('error', failure);
  const end = () => {
    const last = reader.terminal ? reader.line : reader._line_buffer + reader._decoder.end();
    if (last) reader.emit('line', last);
    reader.close();
  };
  if (!reader.terminal) {
    listen(reader, input, { error, end, data: (/** @type {unknown} */ chunk) => reader._normalWrite(chunk) });
    return;
  }
  require('node/readline/keys').emitKeypressEvents(input, reader);
  listen(reader, input, { error, end, keypress: (/** @type {unknown[]} */ ...press) => reader._ttyWrite(...press) });
  if (typeof output?.on === 'function') listen(reader, output, { resize: () => reader._refreshLine() });
  reader._setRawMode(true);
}

/**
 * @this {Reader}
 * @param {any} input A stream, or the options.
 * @param {any} [output]
 * @param {Function} [completer]
 * @param {boolean} [terminal]
 * @returns {any}
 */
function Interface(input, output, completer, terminal) {
  if (!(this instanceof Interface)) return Reflect.construct(Interface, [input, output, completer, terminal]);
  const options = input?.input ? input : { input, output, completer, terminal };
  checkOptions(options);
  EventEmitter.call(this);
  Object.assign(this, {
    isCompletionEnabled: true,
    escapeCodeTimeout: options.escapeCodeTimeout ?? 500,
    tabSize: options.tabSize ?? 8,
    history: options.history ?? [],
    historyIndex: -1,
    historySize: options.historySize ?? 30,
    removeHistoryDuplicates: Boolean(options.removeHistoryDuplicates),
    line: '',
    output: options.output,
    input: options.input,
    crlfDelay: Math.max(LEAST_CRLF_DELAY, options.crlfDelay || 0),
    completer: options.completer,
    terminal: Boolean(options.terminal ?? options.output?.isTTY),
    cursor: 0,
    paused: false,
    _prompt: options.prompt ?? '> ',
    _decoder: new StringDecoder('utf8'),
    _line_buffer: '',
    _sawReturnAt: 0,
  });
  connect(this);
  const close = () => /** @type {Reader} */ (this).close();
  if (options.signal?.aborted) {
    nextTick(close);
  } else if (options.signal) {
    const listening = EventEmitter.addAbortListener(options.signal, close);
    /** @type {Reader} */ (this).once('close', () => listening[Symbol.dispose]());
  }
  options.input.resume();
  return this;
}
Object.setPrototypeOf(Interface, EventEmitter);
Object.setPrototypeOf(Interface.prototype, EventEmitter.prototype);

/**
 * @param {Reader} reader
 * @returns {Reader}
 */
const editorOf = (reader) => (reader[EDITOR] ??= new (require('node/readline/editor').Editor)(reader));

/**
 * Asks, unless another question is open. `dismiss` is called if the user leaves without an answer.
 * @param {Reader} reader
 * @param {string} query
 * @param {any} signal
 * @param {{ answer: Function, dismiss?: (error: Error) => void }} outcomes
 */
function ask(reader, query, signal, { answer, dismiss }) {
  if (reader.closed) throw codedError(Error, 'ERR_USE_AFTER_CLOSE', 'readline was closed');
  checkSignal(signal, 'options.signal');
  if (signal?.aborted) return dismiss?.(new AbortError(signal));
  if (!reader[QUESTION]) {
    const cancel = () => {
      endQuestion(reader);
      if (reader.terminal) reader.clearLine();
      else reader._writeToOutput('\n');
      dismiss?.(new AbortError(signal));
    };
    const listening = signal && EventEmitter.addAbortListener(signal, cancel);
    reader[QUESTION] = { answer, dismiss, listening, prompt: reader._prompt };
    reader.setPrompt(query);
  }
  return reader.prompt();
}

/** @param {Reader} reader */
function endQuestion(reader) {
  const question = reader[QUESTION];
  reader[QUESTION] = undefined;
  reader.setPrompt(question.prompt);
  question.listening?.[Symbol.dispose]();
  return question;
}

/**
 * @this {Reader}
 * @param {string} query
 * @param {Options} [options]
 * @returns {Promise<string>}
 */
function question(query, options) {
  return new Promise((answer, dismiss) => ask(this, query, options?.signal, { answer, dismiss }));
}

/** @type {Reader & ThisType<Reader>} */
const members = {
  get columns() {
    return this.output?.columns || Infinity;
  },

  getPrompt() {
    return this._prompt;
  },

  /** @param {string} prompt */
  setPrompt(prompt) {
    this._prompt = prompt;
  },

  /** @param {boolean} [keepsCursor] */
  prompt(keepsCursor) {
    if (this.paused && !this.closed) this.resume();
    if (!this.terminal || editorOf(this).isDumb) return this._writeToOutput(this._prompt);
    if (!keepsCursor) this.cursor = 0;
    return this._refreshLine();
  },

  /**
   * @param {string} query
   * @param {any} options
   * @param {unknown} callback
   */
  question(query, options, callback = options) {
    if (typeof callback === 'function') ask(this, query, options?.signal, { answer: callback });
  },

  /**
   * Acts as if `data` had been typed, or `key` pressed.
   * @param {unknown} data
   * @param {object} [key]
   */
  write(data, key) {
    if (this.paused) this.resume();
    if (this.terminal) this._ttyWrite(data, key);
    else this._normalWrite(data);
  },

  pause() {
    if (this.paused) return this;
    this.input.pause();
    this.paused = true;
    this.emit('pause');
    return this;
  },

  resume() {
    if (!this.paused) return this;
    this.input.resume();
    this.paused = false;
    this.emit('resume');
    return this;
  },

  close() {
    if (this.closed) return;
    this.pause();
    if (this.terminal) this._setRawMode(false);
    this.closed = true;
    this.emit('close');
  },

  [Symbol.dispose]() {
    this.close();
  },

  [Symbol.asyncIterator]() {
    return (this[LINES] ??= require('node/readline/lines').iterateLines(this, () => (this[LINES] = undefined)));
  },

  /** @param {boolean} mode */
  _setRawMode(mode) {
    const wasRaw = this.input.isRaw;
    this.input.setRawMode?.(mode);
    return wasRaw;
  },

  /** @param {string} text */
  _writeToOutput(text) {
    checkType(text, 'stringToWrite', 'string');
    this.output?.write(text);
  },

  /** @param {string} line */
  _onLine(line) {
    if (this[QUESTION]) endQuestion(this).answer.call(undefined, line);
    else this.emit('line', line);
  },

  /** @param {unknown} chunk */
  _normalWrite(chunk) {
    const text = chunk === undefined || chunk === null ? '' : this._decoder.write(chunk);
    if (text === '') return;
    // Lines that are piped in are the same however long a read takes.
    const lines = (this._sawReturnAt && text[0] === '\n' ? text.slice(1) : text).split(LINE_END);
    this._sawReturnAt = text.endsWith('\r') ? Date.now() : 0;
    lines[0] = this._line_buffer + lines[0];
    this._line_buffer = lines.pop();
    for (const line of lines) this._onLine(line);
  },

  /**
   * Closes because the user has pressed such keys as `Ctrl+C`.
   * @param {string} keys
   */
  _leave(keys) {
    this.close();
    const error = Object.assign(new AbortError({}), { message: `Aborted with ${keys}` });
    this[QUESTION]?.dismiss?.(error);
  },
};

/** Each is the editor's method of the second name. */
const EDITING = {
  clearLine: 'startLine',
  getCursorPos: 'cursorPosition',
  _getCursorPos: 'cursorPosition',
  _getDisplayPos: 'positionAfter',
  _insertString: 'insert',
  _line: 'acceptLine',
  _moveCursor: 'moveBy',
  _refreshLine: 'redraw',
  _ttyWrite: 'press',
};
for (const [name, method] of Object.entries(EDITING)) {
  members[name] = function (/** @type {unknown[]} */ ...args) {
    return editorOf(this)[method](...args);
  };
}

members.question[Symbol.for('nodejs.util.promisify.custom')] = question;
for (const key of Reflect.ownKeys(members)) {
  Object.defineProperty(Interface.prototype, key, {
    ...Object.getOwnPropertyDescriptor(members, key),
    enumerable: false,
  });
}

module.exports = { Interface, question };
