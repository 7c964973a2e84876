// @ts-check
'use strict';
// Edits the line of an `Interface` on a terminal. The text and the cursor are the interface's, where scripts set them.

const process = require('process');
const { stringWidth, stripVTControlCharacters } = require('inspect');
const { clearScreenDown, cursorTo, moveCursor } = require('node/readline/cursor');
const { recall, remember } = require('node/readline/history');

/** @typedef {{ name?: string, sequence?: string, ctrl?: boolean, meta?: boolean, shift?: boolean }} Key */
/** @typedef {{ line: string, cursor: number }} Snapshot */

const MOST_UNDOS = 2048;
const MOST_KILLS = 32;

/** @param {string} text */
const firstCharacterLength = (text) => ((text.codePointAt(0) ?? 0) > 0xffff ? 2 : Math.min(text.length, 1));
/** @param {string} text */
const lastCharacterLength = (text) => (firstCharacterLength(text.slice(-2)) === 2 ? 2 : Math.min(text.length, 1));
/** @param {string} text The text before the cursor. */
const lastWordLength = (text) => /^\s*([^\w\s]+|\w+)?/.exec(text.split('').reverse().join(''))?.[0].length ?? 0;
/** @param {string} text The text after the cursor. */
const firstWordLength = (text) => /^(\s+|[^\w\s]+|\w+)\s*/.exec(text)?.[0].length ?? 0;
/** @param {string} text The text after the cursor. */
const firstGapLength = (text) => /^(\s+|\W+|\w+)\s*/.exec(text)?.[0].length ?? 0;

/**
 * What each key does, by its modifiers and its name.
 * @type {Map<string, (editor: Editor) => unknown>}
 */
const BINDINGS = new Map();

/**
 * @param {string} keys
 * @param {(editor: Editor) => unknown} action
 */
const bind = (keys, action) => keys.split(' ').forEach((key) => BINDINGS.set(key, action));

bind('left ctrl+b', (editor) => editor.moveBy(-lastCharacterLength(editor.before)));
bind('right ctrl+f', (editor) => editor.moveBy(firstCharacterLength(editor.after)));
bind('ctrl+left meta+b', (editor) => editor.moveBy(-lastWordLength(editor.before)));
bind('ctrl+right meta+f', (editor) => editor.moveBy(firstWordLength(editor.after)));
bind('home ctrl+a', (editor) => editor.moveBy(-Infinity));
bind('end ctrl+e', (editor) => editor.moveBy(Infinity));
bind('backspace ctrl+h', (editor) => editor.remove(-lastCharacterLength(editor.before)));
bind('delete', (editor) => editor.remove(firstCharacterLength(editor.after)));
bind('ctrl+w ctrl+backspace meta+backspace', (editor) => editor.remove(-lastWordLength(editor.before)));
bind('ctrl+delete meta+delete meta+d', (editor) => editor.remove(firstGapLength(editor.after)));
bind('ctrl+u ctrl+shift+backspace', (editor) => editor.kill(-editor.before.length));
bind('ctrl+k ctrl+shift+delete', (editor) => editor.kill(editor.after.length));
bind('ctrl+y', (editor) => editor.yank());
bind('meta+y', (editor) => editor.yankOlder());
bind('up ctrl+p', (editor) => editor.recall(1));
bind('down ctrl+n', (editor) => editor.recall(-1));
bind('ctrl+l', (editor) => editor.clearScreen());
bind('ctrl+c', (editor) => editor.interrupt());
bind('ctrl+d', (editor) => editor.removeOrLeave());
bind('ctrl+z', (editor) => editor.suspend());
bind('\x1f', (editor) => editor.undo());
bind('\x1e', (editor) => editor.redo());
bind('escape', () => {});

/** Without a cursor to move, only these are of use. */
const DUMB_KEYS = ['ctrl+c', 'ctrl+d', 'escape'];

/** @param {Key} key */
function chordOf({ name, sequence, ctrl, meta, shift }) {
  if (sequence === '\x1f' || sequence === '\x1e') return sequence;
  if (ctrl) return shift ? `ctrl+shift+${name}` : `ctrl+${name}`;
  return meta ? `meta+${name}` : String(name);
}

class Editor {
  isDumb = process.env.TERM === 'dumb';
  #reader;
  #lastChord = '';
  /** @type {string | undefined} What the arrow keys look for in the history. */
  #searched;
  /** @type {Snapshot[]} */
  #undos = [];
  /** @type {Snapshot[]} */
  #redos = [];
  /** @type {string[]} Newest first. */
  #kills = [];
  #yanked = 0;
  #isYanking = false;

  /** @param {any} reader */
  constructor(reader) {
    this.#reader = reader;
  }

  /** @returns {string} */
  get before() {
    return this.#reader.line.slice(0, this.#reader.cursor);
  }

  /** @returns {string} */
  get after() {
    return this.#reader.line.slice(this.#reader.cursor);
  }

  /**
   * @param {unknown} text
   * @param {Key | null} [given]
   */
  press(text, given) {
    const key = given ?? {};
    const chord = chordOf(key);
    const isRepeated = chord === this.#lastChord;
    this.#lastChord = chord;
    if (chord !== 'meta+y') this.#isYanking = false;
    const isSearch = (chord === 'up' || chord === 'down') && !key.shift;
    this.#searched = isSearch ? (this.#searched ?? this.before) : undefined;
    const reader = this.#reader;
    const returnedAt = reader._sawReturnAt;
    reader._sawReturnAt = chord === 'return' ? Date.now() : 0;
    const action = BINDINGS.get(chord);
    if (action) {
      if (!this.isDumb || DUMB_KEYS.includes(chord)) action(this);
    } else if (chord === 'return' || chord === 'enter') {
      if (chord === 'return' || returnedAt === 0 || Date.now() - returnedAt > reader.crlfDelay) reader._line();
    } else if (chord === 'tab' && reader.completer && reader.isCompletionEnabled && !this.isDumb) {
      require('node/readline/completion').complete(reader, isRepeated);
    } else if (!key.ctrl && !key.meta && typeof text === 'string') {
      text.split(/\r\n|\n|\r/).forEach((part, at) => {
        if (at > 0) reader._line();
        if (part) reader._insertString(part);
      });
    }
  }

  /**
   * Where the terminal's cursor is after `text`.
   * @param {string} text
   */
  positionAfter(text) {
    const { columns, tabSize } = this.#reader;
    let rows = 0;
    let offset = 0;
    for (const character of stripVTControlCharacters(text)) {
      if (character === '\n') {
        rows += Math.ceil(offset / columns) || 1;
        offset = 0;
      } else if (character === '\t') {
        offset += tabSize - (offset % tabSize);
      } else {
        const width = stringWidth(character);
        // A wide character does not start in the last column.
        offset += width === 2 && (offset + 1) % columns === 0 ? 3 : width;
      }
    }
    return { cols: offset % columns, rows: rows + Math.floor(offset / columns) };
  }

  cursorPosition() {
    return this.positionAfter(this.#reader._prompt + this.before);
  }

  redraw() {
    const reader = this.#reader;
    const text = reader._prompt + reader.line;
    const end = this.positionAfter(text);
    const cursor = reader.getCursorPos();
    if (reader.prevRows > 0) moveCursor(reader.output, 0, -reader.prevRows);
    cursorTo(reader.output, 0);
    clearScreenDown(reader.output);
    reader._writeToOutput(text);
    // After a full row, the terminal starts the next only when there is something to put there.
    if (end.cols === 0) reader._writeToOutput(' ');
    cursorTo(reader.output, cursor.cols);
    if (end.rows > cursor.rows) moveCursor(reader.output, 0, cursor.rows - end.rows);
    reader.prevRows = cursor.rows;
  }

  /** @param {number} units */
  moveBy(units) {
    if (units === 0) return;
    const reader = this.#reader;
    const from = reader.getCursorPos();
    reader.cursor = Math.min(Math.max(reader.cursor + units, 0), reader.line.length);
    const to = reader.getCursorPos();
    if (to.rows === from.rows) moveCursor(reader.output, to.cols - from.cols, 0);
    else reader._refreshLine();
  }

  /** @returns {Snapshot} */
  #snapshot() {
    return { line: this.#reader.line, cursor: this.#reader.cursor };
  }

  /**
   * Makes an edit that can be undone.
   * @param {string} before
   * @param {string} after
   */
  #change(before, after) {
    if (this.#undos.push(this.#snapshot()) > MOST_UNDOS) this.#undos.shift();
    this.#reader.line = before + after;
    this.#reader.cursor = before.length;
  }

  /** @param {string} text */
  insert(text) {
    const reader = this.#reader;
    const { before, after } = this;
    // Measuring the line for each character of a paste would take quadratic time.
    const isMeasured = after === '' && reader.isCompletionEnabled && !this.isDumb;
    this.#change(before + text, after);
    if (after !== '' || (isMeasured && reader.getCursorPos().rows > (reader.prevRows ?? 0))) {
      if (after === '') reader.prevRows = this.positionAfter(reader._prompt + before).rows;
      reader._refreshLine();
    } else {
      reader._writeToOutput(text);
    }
  }

  /**
   * Removes text after the cursor, or with a negative number before it, and gives it.
   * @param {number} units
   */
  remove(units) {
    if (units === 0) return '';
    const { before, after } = this;
    if (units < 0) this.#change(before.slice(0, units), after);
    else this.#change(before, after.slice(units));
    this.#reader._refreshLine();
    return units < 0 ? before.slice(units) : after.slice(0, units);
  }

  /** @param {number} units */
  kill(units) {
    const text = this.remove(units);
    if (text === '' || text === this.#kills[0]) return;
    if (this.#kills.unshift(text) > MOST_KILLS) this.#kills.pop();
    this.#yanked = 0;
  }

  yank() {
    this.#isYanking = this.#kills.length > 0;
    if (this.#isYanking) this.#reader._insertString(this.#kills[this.#yanked]);
  }

  yankOlder() {
    if (!this.#isYanking || this.#kills.length < 2) return;
    const kept = this.before.slice(0, -this.#kills[this.#yanked].length);
    this.#yanked = (this.#yanked + 1) % this.#kills.length;
    this.#change(kept + this.#kills[this.#yanked], this.after);
    this.#reader._refreshLine();
  }

  /**
   * @param {Snapshot[]} from
   * @param {Snapshot[]} to
   */
  #travel(from, to) {
    if (from.length === 0) return;
    to.push(this.#snapshot());
    Object.assign(this.#reader, from.pop());
    this.#reader._refreshLine();
  }

  undo() {
    this.#travel(this.#undos, this.#redos);
  }

  redo() {
    this.#travel(this.#redos, this.#undos);
  }

  /** @param {1 | -1} direction */
  recall(direction) {
    const line = recall(this.#reader, direction, this.#searched ?? '');
    if (line === undefined) return;
    this.#change(line, '');
    this.#reader._refreshLine();
  }

  /** Leaves the line on the screen, and starts an empty one below it. */
  startLine() {
    this.moveBy(Infinity);
    this.#reader._writeToOutput('\r\n');
    Object.assign(this.#reader, { line: '', cursor: 0, prevRows: 0 });
  }

  acceptLine() {
    const reader = this.#reader;
    const { line } = reader;
    remember(reader);
    this.#undos = [];
    this.#redos = [];
    reader.clearLine();
    reader._onLine(line);
  }

  clearScreen() {
    cursorTo(this.#reader.output, 0, 0);
    clearScreenDown(this.#reader.output);
    this.#reader._refreshLine();
  }

  interrupt() {
    if (!this.#reader.emit('SIGINT')) this.#reader._leave('Ctrl+C');
  }

  removeOrLeave() {
    if (this.#reader.line === '') this.#reader._leave('Ctrl+D');
    else this.remove(firstCharacterLength(this.after));
  }

  suspend() {
    const reader = this.#reader;
    if (process.platform === 'win32' || reader.emit('SIGTSTP')) return;
    process.once('SIGCONT', () => {
      if (!reader.paused) {
        reader.pause();
        reader.emit('SIGCONT');
      }
      reader._setRawMode(true);
      reader._refreshLine();
    });
    reader._setRawMode(false);
    process.kill(process.pid, 'SIGTSTP');
  }
}

module.exports = { Editor };
