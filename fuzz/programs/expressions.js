// Makes expressions and patterns. `at` is a Place: what is in scope, and how much room is left.

import { callOf, classOf, functionOf, KINDS, methodOf } from './functions.js';
import { commas, expression, fixed, optional } from './tree.js';

const LITERALS = ['0', '1', '2', '3', '1.5', '"p"', '"q"', '""', 'null', 'undefined', 'true'];
const BINARY = ['+', '+', '-', '*', '%', '|', '<<', '<', '>=', '==', '===', '!=='];
const ASSIGNING = ['=', '=', '=', '+=', '+=', '-=', '*=', '|=', '&&=', '||=', '??='];
const FLAWS = ['', '', '', '', '', 'no return', 'bad return', 'bad next'];

function leaf(at) {
  return at.choose([
    [3, () => at.pick(LITERALS)],
    [5, () => at.pick(at.readable)],
    [2, () => expression`note(${at.serial()})`],
    [at.yields && 3, () => expression`(yield ${at.serial()})`],
    [at.awaits && 3, () => expression`(await ${at.serial()})`],
    [at.hasThis && 0.5, () => 'own(this)'],
    [0.4, () => `loud(${at.serial()})`],
  ]);
}

export function object(at) {
  return at.choose([
    [3, () => 'o'],
    [2, () => 'spy()'],
    [3, () => fixed`box(${value(at)})`],
    [at.hasThis && 3, () => (at.isStrict ? 'this' : 'box(this)')],
    [1, () => fixed`(${value(at)}, o)`],
    [at.room > 0 && 1, () => objectLiteral(at.deeper())],
  ]);
}

const key = (at) => (at.oneIn(2) ? value(at) : fixed`(${value(at)}, ${at.pick(['"p"', '"q"'])})`);
const holder = (at) => at.choose([[6, () => 'this'], [2, () => fixed`(${value(at)}, this)`], [0.5, () => object(at)]]);

export function propertyName(at, names = ['p', 'q', 'r']) {
  return at.oneIn(3) ? fixed`[${at.oneIn(2) ? key(at) : fixed`(${value(at)}, "${at.pick(names)}")`}]` : at.pick(names);
}

export function target(at) {
  return at.choose([
    [6, () => at.pick(at.writable)],
    [0.1, () => at.pick(at.readable)],
    [2, () => fixed`${object(at)}.${at.pick(['p', 'q'])}`],
    [2, () => fixed`${object(at)}[${key(at)}]`],
    [at.privates.length > 0 && 6, () => fixed`${holder(at)}.${at.pick(at.privates)}`],
    [at.hasSuper && 1, () => `super.${at.pick(['p', 'q'])}`],
    [at.hasSuper && 1, () => fixed`super[${key(at)}]`],
  ]);
}

export function list(at) {
  return commas(at.some(0, 3, () => (at.room > 0 && at.oneIn(5) ? fixed`...${iterable(at)}` : value(at))));
}

export function iterable(outer) {
  const at = outer.deeper();
  return at.choose([
    [3, () => fixed`[${list(at)}]`],
    [3, () => fixed`items("${at.pick(FLAWS)}", 1, ${list(at)})`],
    [at.room > 0 && 1, () => callOf(at, KINDS.generator)],
    [0.1, () => '"pq"'],
  ]);
}

/** Never a sync iterable: V8 11 wraps those by an older rule. */
export function asyncIterable(outer) {
  const at = outer.deeper();
  if (at.room > 0 && at.oneIn(2)) return callOf(at, KINDS.asyncGenerator);
  return fixed`stream("${at.pick(FLAWS)}", 1, ${list(at)})`;
}

/** A pattern whose targets `name` makes, and a maker of values that suit it. */
export function pattern(outer, name) {
  const at = outer.deeper();
  const element = () => {
    if (at.room <= 0 || !at.oneIn(5)) return fixed`${name()}${at.oneIn(2) ? optional` = ${value(at)}` : ''}`;
    const [inner, source] = pattern(at, name);
    return fixed`${inner} = ${source()}`;
  };
  const rest = () => (at.oneIn(4) ? [fixed`...${name()}`] : []);
  if (at.oneIn(2)) {
    const elements = at.some(0, 3, () => (at.oneIn(8) ? '' : element()));
    return [fixed`[${commas([...elements, ...rest()])}]`, () => iterable(at)];
  }
  const properties = at.some(1, 3, () => fixed`${propertyName(at)}: ${element()}`);
  // V8 evaluates the first key even if the source is undefined.
  return [fixed`{${commas([...properties, ...rest()])}}`, () => fixed`box(${object(at)})`];
}

function objectLiteral(at) {
  const member = () =>
    at.choose([
      [5, () => fixed`${propertyName(at)}: ${value(at)}`],
      [1, () => at.pick(at.readable)],
      [1, () => fixed`...${object(at)}`],
      [1, () => methodOf(at, KINDS.plain, propertyName(at, ['m']))],
      [0.5, () => methodOf(at, KINDS.getter, at.pick(['p', 'q']))],
      [0.5, () => methodOf(at, KINDS.setter, at.pick(['p', 'q']))],
    ]);
  const members = at.some(0, 3, member);
  // V8 defines accessors late in a literal that opens with a spread, so none does.
  return fixed`({z: 0, ${members.map((it) => optional`${it}, `)}})`;
}

function chain(at) {
  const link = () =>
    at.choose([
      [2, () => '?.p'],
      [2, () => optional`?.[${key(at)}]`],
      [2, () => optional`?.m?.(${list(at)})`],
      [0.4, () => optional`?.m(${list(at)}).p`],
    ]);
  return fixed`(${at.oneIn(2) ? object(at) : value(at)})${at.some(1, 3, link)}`;
}

/** Makes a call, and sees a coroutine through to its end. */
export function driven(at, kind, call) {
  const plan = at.some(0, 6, () => at.pick([...'nnnnnnqqrt'])).join('');
  if (kind.yields) return expression`${kind.awaits ? 'pull' : 'drive'}(${call}, "${plan}")`;
  return kind.awaits ? expression`watch(${call})` : expression`${call}`;
}

export function anyKind(at) {
  return at.pick([KINDS.plain, KINDS.generator, KINDS.generator, KINDS.async, KINDS.asyncGenerator]);
}

function call(at) {
  const kind = anyKind(at);
  return at.choose([
    [3, () => expression`note(${list(at)})`],
    [2, () => expression`spy()${at.oneIn(2) ? '.m' : fixed`[${value(at)}, "m"]`}(${list(at)})`],
    [2, () => driven(at, kind, callOf(at, kind))],
    [1, () => expression`${at.pick(['note', 'spy().m'])}${template(at)}`],
    [1, () => expression`(new ${at.pick(at.classes)}(${list(at)}))`],
    [at.hasSuper && 2, () => expression`super.m?.(${list(at)})`],
    [at.methods.length > 0 && 4, () => methodCall(at, holder(at), at.pick(at.methods))],
  ]);
}

export const methodCall = (at, receiver, { name, kind }) => driven(at, kind, fixed`${receiver}.${name}(${list(at)})`);

const template = (at) => ['`a', at.some(1, 3, () => ['${', value(at), '}b']), '`'];

function destructuring(at) {
  const [left, source] = pattern(at, () => target(at));
  return expression`(${left} = ${source()})`;
}

export function value(outer) {
  const at = outer.deeper();
  if (at.room <= 0 || at.oneIn(5)) return leaf(at);
  return at.choose([
    [4, () => expression`(${value(at)} ${at.pick(BINARY)} ${value(at)})`],
    [2, () => expression`(${value(at)} ${at.pick(['&&', '||', '??', ','])} ${value(at)})`],
    [1.5, () => expression`(${value(at)} ? ${value(at)} : ${value(at)})`],
    [1, () => expression`(${at.pick(['-', '+', '!', '~', 'typeof', 'void'])} ${value(at)})`],
    [6, () => expression`(${target(at)} ${at.pick(ASSIGNING)} ${value(at)})`],
    [1.5, () => (at.oneIn(2) ? expression`(${target(at)}++)` : expression`(--${target(at)})`)],
    [2, () => destructuring(at)],
    [2, () => expression`${target(at)}`],
    [5, () => call(at)],
    [1.5, () => expression`${chain(at)}`],
    [0.3, () => expression`(delete ${at.oneIn(2) ? chain(at) : fixed`${object(at)}[${key(at)}]`})`],
    [0.4, () => expression`(${at.privates.length > 0 ? at.pick(at.privates) : key(at)} in ${object(at)})`],
    [1, () => expression`${template(at)}`],
    [1, () => expression`[${list(at)}]`],
    [1, () => expression`${objectLiteral(at)}`],
    [0.5, () => expression`(new (${classOf(at, '').text})(${list(at)}))`],
    [0.7, () => expression`(later.push(${functionOf(at, KINDS.plain)}))`],
    [0.3, () => expression`({${propertyName(at)}: ${at.pick(['() => {}', 'class {}'])}}).p?.name`],
    [0.2, () => expression`fail(${value(at)})`],
    [0.1, () => expression`eval("${at.pick(at.readable)}")`],
    [at.hasArguments && 0.4, () => at.pick(['arguments[0]', 'arguments.length', '(typeof new.target)'])],
    [at.yields && 4, () => expression`(yield ${value(at)})`],
    [at.yields && 1, () => expression`(yield* ${at.awaits ? asyncIterable(at) : iterable(at)})`],
    [at.awaits && 4, () => expression`(await ${value(at)})`],
    [at.awaits && 0.7, () => expression`(await ${at.pick(['thenable', 'thenable', 'Promise.reject'])}(${value(at)}))`],
  ]);
}
