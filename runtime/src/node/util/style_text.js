// @ts-check
'use strict';
// `util.styleText`.

const { checkOneOf, checkType, invalidType, invalidValue } = require('host/validate');
const { inspect } = require('inspect');

const NORMAL_INTENSITY = 22;

/**
 * The codes that start and end a style.
 * @param {unknown} style
 * @returns {[string | number, number]}
 */
function codesOf(style) {
  if (typeof style === 'string' && style.startsWith('#')) {
    if (!/^#(?:[\da-f]{3}){1,2}$/i.test(style)) {
      throw invalidValue('format', style, 'must be a valid hex color (#RGB or #RRGGBB)');
    }
    const digits = style.length === 4 ? style.slice(1).replace(/./g, '$&$&') : style.slice(1);
    return [`38;2;${[0, 2, 4].map((at) => parseInt(digits.slice(at, at + 2), 16)).join(';')}`, 39];
  }
  checkOneOf(style, 'format', Object.getOwnPropertyNames(inspect.colors));
  return inspect.colors[/** @type {string} */ (style)];
}

/** @param {any} stream */
function hasColors(stream) {
  if (stream === undefined) return natives.hasColors(1);
  if (typeof (stream?.write ?? stream?.pipe ?? stream?.getWriter ?? stream?.getReader) !== 'function') {
    throw invalidType('stream', 'an instance of ReadableStream, WritableStream, or Stream', stream);
  }
  const forced = require('process').env.FORCE_COLOR;
  if (forced !== undefined) return ['', '1', '2', '3', 'true'].includes(forced);
  return Boolean(stream.isTTY) && (stream.getColorDepth?.() ?? 4) > 2;
}

/**
 * @param {unknown} styles
 * @param {string} text
 * @param {{ validateStream?: boolean, stream?: unknown }} options
 */
module.exports = function styleText(styles, text, { validateStream = true, stream } = {}) {
  checkType(text, 'text', 'string');
  checkType(validateStream, 'options.validateStream', 'boolean');
  const isStyled = !validateStream || hasColors(stream);
  const codes = (Array.isArray(styles) ? styles : [styles]).filter((style) => style !== 'none').map(codesOf);
  if (!isStyled) return text;
  let before = '';
  let after = '';
  for (const [start, end] of codes) {
    const opening = `\x1b[${start}m`;
    const closing = `\x1b[${end}m`;
    // Where a style inside the text ends, ours starts again. Bold and dim do not replace each other.
    const resumed = end === NORMAL_INTENSITY ? closing + opening : opening;
    text = text.replaceAll(closing, (_, at, whole) => (at + closing.length < whole.length ? resumed : closing));
    before += opening;
    after = closing + after;
  }
  return before + text + after;
};
