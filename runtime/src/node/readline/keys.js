// @ts-check
'use strict';
// Turns what a terminal sends into `keypress` events.

const { StringDecoder } = require('string_decoder');
const { clearTimeout, setTimeout } = require('timers');

/** @typedef {{ sequence: string, name?: string, ctrl: boolean, meta: boolean, shift: boolean, code?: string }} Key */

const ESCAPE = '\x1b';
/** How long an Escape may be the start of a sequence, in milliseconds. */
const ESCAPE_CODE_TIMEOUT = 500;

/** What follows one or two Escapes while a sequence is not whole. */
const UNFINISHED = /^(O\d?|\[\[?\d{0,3}(;\d?)?)?$/;

/** Each key with the codes that terminals have for it, without their modifiers. */
const CODES = {
  f1: 'OP [P [11~ [[A',
  f2: 'OQ [Q [12~ [[B',
  f3: 'OR [R [13~ [[C',
  f4: 'OS [S [14~ [[D',
  f5: '[15~ [[E',
  f6: '[17~',
  f7: '[18~',
  f8: '[19~',
  f9: '[20~',
  f10: '[21~',
  f11: '[23~',
  f12: '[24~',
  'paste-start': '[200~',
  'paste-end': '[201~',
  up: '[A OA [a Oa',
  down: '[B OB [b Ob',
  right: '[C OC [c Oc',
  left: '[D OD [d Od',
  clear: '[E OE [e Oe',
  end: '[F OF [4~ [8~ [8$ [8^',
  home: '[H OH [1~ [7~ [7$ [7^',
  insert: '[2~ [2$ [2^',
  delete: '[3~ [3$ [3^',
  pageup: '[5~ [[5~ [5$ [5^',
  pagedown: '[6~ [[6~ [6$ [6^',
  tab: '[Z',
};
const NAMES_BY_CODE = new Map(
  Object.entries(CODES).flatMap(([name, codes]) => codes.split(' ').map((code) => [code, name])),
);
/** Codes that have a modifier in them. Most are rxvt's. */
const SHIFTED = /^\[([a-eZ]|\d\$)$/;
const CONTROLLED = /^(O[a-e]|\[\d\^)$/;

/** @type {Record<string, string | undefined>} */
const NAMES_BY_CHARACTER = {
  '\r': 'return',
  '\n': 'enter',
  '\t': 'tab',
  '\b': 'backspace',
  '\x7f': 'backspace',
  [ESCAPE]: 'escape',
  ' ': 'space',
};

/** @param {string} sequence */
const afterEscapes = (sequence) => sequence.slice(sequence[1] === ESCAPE ? 2 : 1);

/**
 * @param {string} body Such as `[1;5C`.
 * @returns {[string, string | undefined]} Such as `[C` and `5`.
 */
function splitModifier(body) {
  const numbered = /^(\[\[?\d\d?)(?:;(\d))?([~^$])$/.exec(body);
  if (numbered) return [numbered[1] + numbered[3], numbered[2]];
  const lettered = /^(O|\[\[?)(?:(?:\d;)?(\d))?([A-Za-z])$/.exec(body);
  return lettered ? [lettered[1] + lettered[3], lettered[2]] : [body, undefined];
}

/**
 * @param {string} sequence
 * @returns {Key}
 */
function readKey(sequence) {
  const isEscaped = sequence[0] === ESCAPE;
  const body = (isEscaped && afterEscapes(sequence)) || (isEscaped ? ESCAPE : sequence);
  /** @type {Key} */
  const key = { sequence, name: NAMES_BY_CHARACTER[body], ctrl: false, meta: isEscaped, shift: false };
  if (isEscaped && /^[O[]./s.test(body)) {
    const [code, modifier = '1'] = splitModifier(body);
    const bits = Number(modifier) - 1;
    key.name = NAMES_BY_CODE.get(code) ?? 'undefined';
    const isKnown = NAMES_BY_CODE.has(code);
    key.ctrl = (bits & 4) !== 0 || (isKnown && CONTROLLED.test(code));
    key.meta = (bits & 10) !== 0;
    key.shift = (bits & 1) !== 0 || (isKnown && SHIFTED.test(code));
    key.code = code;
  } else if (key.name === undefined && !isEscaped && body <= '\x1a') {
    key.name = String.fromCharCode(body.charCodeAt(0) + 96);
    key.ctrl = true;
  } else if (/^[0-9A-Za-z]$/.test(body)) {
    key.name = body.toLowerCase();
    key.shift = key.name !== body;
  }
  return key;
}

/** @type {WeakSet<object>} */
const decoded = new WeakSet();

/**
 * @param {any} stream
 * @param {Record<string, any>} [reader] The `Interface`. It is told which keys were pasted, and so complete nothing.
 */
function emitKeypressEvents(stream, reader = {}) {
  if (decoded.has(stream)) return;
  decoded.add(stream);
  const decoder = new StringDecoder('utf8');
  let pending = '';
  /** @type {unknown} */
  let timer;

  function emitPending() {
    const sequence = pending;
    pending = '';
    stream.emit('keypress', sequence[0] === ESCAPE ? undefined : sequence, readKey(sequence));
  }

  /** @param {string | Uint8Array} chunk */
  function onData(chunk) {
    if (stream.listenerCount('keypress') === 0) {
      stream.removeListener('data', onData);
      stream.on('newListener', onNewListener);
      return;
    }
    const characters = [...decoder.write(chunk)];
    if (characters.length > 0) clearTimeout(timer);
    characters.forEach((character, at) => {
      reader.isCompletionEnabled = at === characters.length - 1;
      pending += character;
      if (pending[0] !== ESCAPE || !UNFINISHED.test(afterEscapes(pending))) emitPending();
    });
    if (characters.length > 0 && pending.endsWith(ESCAPE)) {
      timer = setTimeout(emitPending, reader.escapeCodeTimeout ?? ESCAPE_CODE_TIMEOUT);
    }
  }

  /** @param {unknown} name */
  function onNewListener(name) {
    if (name !== 'keypress') return;
    stream.on('data', onData);
    stream.removeListener('newListener', onNewListener);
  }

  if (stream.listenerCount('keypress') > 0) stream.on('data', onData);
  else stream.on('newListener', onNewListener);
}

module.exports = { emitKeypressEvents };
