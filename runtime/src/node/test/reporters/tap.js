// @ts-check
'use strict';
// The Test Anything Protocol, version 13, with the details of each result in YAML.

const { adviceOn } = require('node/test/failure');
const { show, unwrap, withoutOwnFrames } = require('node/test/reporters/text');
const { inspect, types } = require('util');

/** In these the runner has only wrapped an error, whose details are the ones to give. */
const WRAPPERS = ['testCodeFailure', 'hookFailed', 'uncaughtException', 'unhandledRejection'];

/** @type {Record<string, string>} */
const ESCAPES = { '\b': 'b', '\f': 'f', '\t': 't', '\n': 'n', '\r': 'r', '\v': 'v' };

/** @param {unknown} text A name or a comment can neither end its line nor start a directive. */
const escaped = (text) =>
  String(text)
    .replace(/[\b\f\t\n\r\v]/g, (character) => `\\${ESCAPES[character]}`)
    .replace(/[\\#]/g, '\\$&');

/** @type {(margin: string, key: string, value: any, seen?: Set<unknown>) => string} */
function yaml(margin, key, value, seen = new Set()) {
  const label = `${margin}${/^[\w$ .-]+$/.test(key) && !/^[ .-]/.test(key) ? key : JSON.stringify(key)}:`;
  if (value === undefined) return '';
  if (value === null) return `${label} ~\n`;
  /** @param {string[]} lines */
  const block = (lines) => `${label} |-\n${lines.map((line) => `${margin}  ${line}\n`).join('')}`;
  if (value instanceof Block) return block(value.lines);
  if (typeof value !== 'object' || (inspect.custom in value && !types.isNativeError(value))) {
    const lines = (typeof value === 'string' ? value : show(value, {})).split(/\r\n?|\n/);
    return lines.length > 1 ? block(lines) : `${label} ${show(value, { maxStringLength: null })}\n`;
  }
  if (seen.has(value)) return `${label} <Circular>\n`;
  if (types.isDate(value)) return `${label} ${show(value, {})}\n`;
  const inner = new Set(seen).add(value);
  const members = types.isNativeError(value) ? errorMembers(value) : Object.entries(value);
  return `${label}\n${members.map(([name, member]) => yaml(`${margin}  `, name, member, inner)).join('')}`;
}

/** @type {(error: any) => [string, unknown][]} */
function errorMembers(error) {
  const cause = WRAPPERS.includes(error.failureType) ? unwrap(error) : undefined;
  const thrown = types.isNativeError(cause) ? cause : error;
  const own = Object.entries(error).filter(([key]) => !['cause', 'code', 'message', 'name', 'stack'].includes(key));
  /** @type {string} */
  const stack = withoutOwnFrames(String(thrown.stack));
  const frames = stack.split(/\r?\n/).filter((line) => /^\s+at /.test(line));
  const comparison = 'expected' in thrown && 'actual' in thrown ? ['expected', 'actual', 'operator'] : [];
  return [
    ...own,
    ['error', thrown.message],
    ['code', thrown.code ?? error.code],
    ['name', thrown.name === 'Error' ? undefined : thrown.name],
    ...comparison.map((key) => /** @type {[string, unknown]} */ ([key, thrown[key]])),
    ['help', adviceOn(thrown).join('\n') || undefined],
    ['stack', frames.length > 0 ? new Block(frames.map((line) => line.replace(/^\s+at /, ''))) : undefined],
  ];
}

/** Lines that are written as a block, even if there is only one. */
class Block {
  /** @param {string[]} lines */
  constructor(lines) {
    this.lines = lines;
  }
}

/** @type {(margin: string, data: any) => string} */
function details(margin, { details: { duration_ms, type, error }, file, line, column }) {
  /** @type {[string, unknown][]} */
  const members = Object.entries({ duration_ms, type, location: error && file && `${file}:${line}:${column}` });
  if (error) members.push(...errorMembers(error));
  return `${margin}---\n${members.map(([key, value]) => yaml(margin, key, value)).join('')}${margin}...\n`;
}

/** @param {any} data */
function directive({ skip, todo, expectFailure }) {
  const marks = { SKIP: skip, TODO: todo, 'EXPECTED FAILURE': expectFailure };
  const [word, reason] = Object.entries(marks).find(([, value]) => value) ?? [];
  return word ? ` # ${word}${typeof reason === 'string' ? ` ${escaped(reason)}` : ''}` : '';
}

/** @type {(type: string, data: any) => string[]} */
function format(type, data) {
  const margin = '    '.repeat(data?.nesting ?? 0);
  switch (type) {
    case 'test:start':
      return [`${margin}# Subtest: ${escaped(data.name)}\n`];
    case 'test:pass':
    case 'test:fail': {
      const verdict = `${type === 'test:pass' ? 'ok' : 'not ok'} ${data.testNumber}`;
      return [`${margin}${verdict} - ${escaped(data.name)}${directive(data)}\n`, details(`${margin}  `, data)];
    }
    case 'test:plan':
      return [`${margin}1..${data.count}\n`];
    case 'test:stdout':
    case 'test:stderr':
      return data.message.split(/\r?\n/).flatMap((/** @type {string} */ line) => (line ? `# ${escaped(line)}\n` : []));
    case 'test:diagnostic':
    case 'test:log':
      return [`${margin}# ${escaped(data.message)}\n`];
    case 'test:interrupted':
      return data.tests.map((/** @type {any} */ { name, file, line, column }) => {
        const place = file ? ` at ${file}:${line}:${column}` : '';
        return `# Interrupted while running: ${escaped(name + place)}\n`;
      });
    default:
      return [];
  }
}

/** @type {() => import('./text').Formatter} */
module.exports = () => ({ opening: 'TAP version 13\n', format, close: () => [] });
