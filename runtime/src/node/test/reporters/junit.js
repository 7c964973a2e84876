// @ts-check
'use strict';
// JUnit's XML. A test with children is a `testsuite`.

const { helpLines, show, withoutOwnFrames } = require('node/test/reporters/text');

/** @typedef {{ tag: string, attributes: Record<string, unknown>, children: Part[] }} Element */
/** @typedef {Element | { comment: string } | { text: string }} Part */

/** XML 1.0 has no way to hold the others, not even as references. */
const ILLEGAL = /[^\t\n\r\x20-\uD7FF\uE000-\uFFFD\u{10000}-\u{10FFFF}]/gu;

/** @param {unknown} text */
const asContent = (text) =>
  String(text).replace(ILLEGAL, '\uFFFD').replaceAll('&', '&amp;').replaceAll('<', '&lt;').replaceAll(']]>', ']]&gt;');

/** @param {unknown} text */
const asAttribute = (text) =>
  asContent(text)
    .replaceAll('"', '&quot;')
    .replace(/[\t\n\r]/g, (character) => `&#${character.charCodeAt(0)};`);

/** @type {(part: Part, margin: string) => string} */
function write(part, margin) {
  if ('text' in part) return `${asContent(part.text)}\n`;
  if ('comment' in part) {
    return `${margin}<!-- ${part.comment.replace(ILLEGAL, '\uFFFD').replaceAll('--', '&#45;&#45;')} -->\n`;
  }
  const present = Object.entries(part.attributes).filter(([, value]) => value !== undefined);
  const start = `${margin}<${part.tag}${present.map(([name, value]) => ` ${name}="${asAttribute(value)}"`).join('')}`;
  if (part.children.length === 0) return `${start}/>\n`;
  return `${start}>\n${part.children.map((child) => write(child, `${margin}\t`)).join('')}${margin}</${part.tag}>\n`;
}

/** @type {(tag: string, attributes: Record<string, unknown>, children?: Part[]) => Element} */
const element = (tag, attributes, children = []) => ({ tag, attributes, children });

/** @type {(error: any) => Element} */
function failureElement(error) {
  const text = [withoutOwnFrames(show(error, {})), ...helpLines(error)].join('\n');
  return element('failure', { type: error.failureType ?? error.code, message: error.message.trim() }, [{ text }]);
}

/** @type {(data: any, children: Part[]) => Element} */
function resultElement({ name, details, skip, todo, file }, children) {
  const { error, duration_ms, classname = 'test' } = details;
  const time = (duration_ms / 1000).toFixed(6);
  if (children.every((child) => !('tag' in child))) {
    if (skip || todo) children.push(element('skipped', { type: skip ? 'skipped' : 'todo', message: skip || todo }));
    if (error) children.push(failureElement(error));
    return element('testcase', { name, time, classname, file, failure: error?.message }, children);
  }
  const tests = children.filter((child) => 'tag' in child);
  /** @param {string} tag */
  const holding = (tag) => tests.filter((test) => test.children.some((part) => 'tag' in part && part.tag === tag));
  const failures = new Set([...holding('failure'), ...tests.filter((test) => test.attributes.failures)]).size;
  const counts = { disabled: 0, errors: 0, tests: tests.length, failures, skipped: holding('skipped').length };
  const timestamp = new Date(Date.now() - duration_ms).toISOString();
  return element('testsuite', { name, time, ...counts, timestamp, hostname: require('os').hostname() }, children);
}

/** @type {() => import('./text').Formatter} */
module.exports = () => {
  /** @type {Part[][]} The finished parts at each depth, which wait for their parent's result. */
  const levels = [[]];
  /** @param {number} nesting */
  const level = (nesting) => (levels[nesting] ??= []);
  return {
    opening: '<?xml version="1.0" encoding="utf-8"?>\n<testsuites>\n',
    format(type, data) {
      if (type === 'test:pass' || type === 'test:fail') {
        level(data.nesting).push(resultElement(data, levels.splice(data.nesting + 1).flat()));
      } else if (type === 'test:diagnostic' || type === 'test:log') {
        level(data.nesting).push({ comment: String(data.message) });
      }
      return [];
    },
    close: () => [...levels.flat().map((part) => write(part, '\t')), '</testsuites>\n'],
  };
};
