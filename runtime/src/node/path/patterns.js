// @ts-check
'use strict';
// Glob patterns, as lists of segments that each stand for one name of a path.

const { invalidValue } = require('host/validate');

/**
 * A string is a name itself, or `**`. An empty one comes last, and asks for a folder.
 * @typedef {string | ((name: string) => boolean)} Segment
 * @typedef {{ isAbsolute: boolean, segments: Segment[] }} Pattern
 * @typedef {string | { operator: string, choices: Piece[][] }} Piece
 */

const MOST_EXPANSIONS = 100_000;

/** @type {Record<string, string>} */
const CLASSES = {
  alnum: 'a-zA-Z0-9',
  alpha: 'a-zA-Z',
  blank: ' \t',
  digit: '0-9',
  lower: 'a-z',
  space: ' \t-\r',
  upper: 'A-Z',
  word: 'a-zA-Z0-9_',
  xdigit: '0-9a-fA-F',
};

/**
 * The parts of the group that opens at `start`, and the place after it.
 * @param {string} text
 * @param {number} start
 * @param {string} marks The opener, the separator and the closer.
 */
function readGroup(text, start, [opener, separator, closer]) {
  const parts = [];
  for (let at = start + 1, from = at, depth = 0; at < text.length; at++) {
    if (text[at] === opener) depth++;
    else if (depth > 0) depth -= Number(text[at] === closer);
    else if (text[at] === separator || text[at] === closer) {
      parts.push(text.slice(from, at));
      from = at + 1;
      if (text[at] === closer) return { parts, end: from };
    }
  }
}

/** @param {string} text Such as `1..9`, `01..20..5` or `a..f`. */
function expandRange(text) {
  const found = /^(?:(-?\d+)\.\.(-?\d+)|([a-z])\.\.([a-z]))(?:\.\.-?(\d+))?$/i.exec(text);
  if (!found) return undefined;
  const [first, last] = found[3] ? [found[3].charCodeAt(0), found[4].charCodeAt(0)] : [+found[1], +found[2]];
  const step = (Number(found[5]) || 1) * (last < first ? -1 : 1);
  const width = /(^|\.)0\d/.test(text) ? Math.max(found[1].length, found[2].length) : 0;
  const length = Math.min(Math.floor((last - first) / step), MOST_EXPANSIONS) + 1;
  const numbers = Array.from({ length }, (_, at) => first + at * step);
  return numbers.map((number) => (found[3] ? String.fromCharCode(number) : `${number}`.padStart(width, '0')));
}

/** @type {(text: string, found: string[]) => string[]} */
function expandBraces(text, found) {
  for (let at = text.indexOf('{'); at >= 0; at = text.indexOf('{', at + 1)) {
    const group = readGroup(text, at, '{,}');
    const choices = group && (group.parts.length > 1 ? group.parts : expandRange(group.parts[0]));
    if (!group || !choices) continue;
    for (const choice of choices) expandBraces(text.slice(0, at) + choice + text.slice(group.end), found);
    return found;
  }
  if (found.push(text) > MOST_EXPANSIONS) throw invalidValue('pattern', text, 'has too many alternatives');
  return found;
}

/** Leaves `*`, `?` and whole `[…]` special, and nothing else. @param {string} text */
function plainPiece(text) {
  const classes = text.replace(/\[:(\w+):\]/g, (whole, name) => CLASSES[name] ?? whole).replace(/\*+/g, '*');
  return classes.replace(/\[[!^]?.[^\]]*\]|[[{}!]/gs, (part) => (part.length > 1 ? part : `\\${part}`));
}

/** Splits a segment at groups such as `+(a|b)`. @type {(text: string) => Piece[]} */
function readPieces(text) {
  const at = text.search(/[?*+@!]\(/);
  const group = at < 0 ? undefined : readGroup(text, at + 1, '(|)');
  if (!group) return [plainPiece(text)];
  const piece = { operator: text[at], choices: group.parts.map(readPieces) };
  return [plainPiece(text.slice(0, at)), piece, ...readPieces(text.slice(group.end))];
}

/** @type {(pieces: Piece[], name: string) => boolean} */
function matchesPieces([piece, ...rest], name) {
  if (typeof piece === 'string' && rest.length === 0) return natives.matchesName(piece, name);
  if (typeof piece !== 'string' && piece.operator === '!') {
    if (piece.choices.some((choice) => matchesPieces([...choice, ...rest], name))) return false;
    return matchesPieces(['*', ...rest], name);
  }
  const mayRepeat = typeof piece !== 'string' && '*+'.includes(piece.operator);
  if (typeof piece !== 'string' && '*?'.includes(piece.operator) && matchesPieces(rest, name)) return true;
  const choices = typeof piece === 'string' ? [[piece]] : piece.choices;
  for (let end = 0; end <= name.length; end++) {
    if (!choices.some((choice) => matchesPieces(choice, name.slice(0, end)))) continue;
    const next = mayRepeat && end > 0 ? [{ operator: '*', choices }, ...rest] : rest;
    if (matchesPieces(next, name.slice(end))) return true;
  }
  return false;
}

/** @type {(text: string) => Segment} */
function readSegment(text) {
  if (text === '**' || !/[*?[]|[+@!]\(/.test(text)) return text;
  const pieces = readPieces(text);
  const takesHidden = /^\.|^[?*+@]\((.*\|)?\./.test(text);
  return (name) => (takesHidden || name[0] !== '.') && matchesPieces(pieces, name);
}

/** One pattern for each alternative of its braces. @type {(text: string) => Pattern[]} */
function readPatterns(text) {
  return expandBraces(text.replaceAll('\\', '/'), []).map((one) => {
    /** @type {string[]} */
    const names = [];
    for (const name of one.split('/')) {
      const last = names.at(-1);
      if (name === '..' && last !== undefined && last !== '..' && last !== '**') names.pop();
      else if (name !== '' && name !== '.' && !(name === '**' && last === '**')) names.push(name);
    }
    if (names.length > 0 && one.endsWith('/')) names.push('');
    return { isAbsolute: one.startsWith('/'), segments: names.map(readSegment) };
  });
}

/** @type {(segments: Segment[], names: string[], at?: number, from?: number) => boolean} */
function matchesNames(segments, names, at = 0, from = 0) {
  const segment = segments[at];
  if (!segment) return from === names.length;
  if (segment === '**') {
    for (; !matchesNames(segments, names, at + 1, from); from++) {
      if (from === names.length || names[from][0] === '.') return false;
    }
    return true;
  }
  const fits = from < names.length && (typeof segment === 'string' ? segment === names[from] : segment(names[from]));
  return fits && matchesNames(segments, names, at + 1, from + 1);
}

/** @type {(pattern: Pattern, path: string) => boolean} */
const matchesPath = ({ segments }, path) => matchesNames(segments, path.split('/').filter(Boolean));

module.exports = { matchesPath, readPatterns };
