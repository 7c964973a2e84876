// Makes expressions and patterns. `at` is a Place: what is in scope, and how much room is left.

import { callOf, classOf, functionOf, KINDS, methodOf } from './functions.js';
import { expressionWithSetup, held, kept, suspension, thenChanged } from './suspensions.js';
import { commas, expression, fixed, optional } from './tree.js';

const LITERALS = ['0', '1', '2', '3', '1.5', '"p"', '"q"', '""', 'null', 'undefined', 'true'];
const BINARY = ['+', '+', '-', '*', '%', '|', '<<', '<', '>=', '==', '===', '!=='];
const ASSIGNING = ['=', '=', '=', '+=', '+=', '-=', '*=', '|=', '&&=', '||=', '??='];
const PROMISERS = ['thenable', 'thenable', 'Promise.reject'];
const FLAWS = ['', '', '', '', '', 'no return', 'bad return', 'bad next'];

function leaf(at) {
  return at.choose([
    [3, () => at.pick(LITERALS)],
    [5, () => at.read()],
    [2, () => expression`note(${at.serial()})`],
    [at.suspends && 4, () => suspension(at, at.serial())],
    [at.hasThis && 0.5, () => at.pick(['own(this)', '(typeof this)'])],
    [0.4, () => `loud(${at.serial()})`],
  ]);
}

/** In a field's initialiser, V8 11 confuses a write to `this.p` with the definition of a field `p`. */
const strictThis = (at) => (at.isInField ? '(0, this)' : 'this');

export function object(at) {
  const made = at.choose([
    [3, () => 'o'],
    [2, () => 'spy()'],
    [3, () => fixed`box(${value(at)})`],
    [at.hasThis && 3, () => (at.isStrict ? strictThis(at) : 'box(this)')],
    [0.3, () => 'frozen'],
    [1, () => fixed`(${value(at)}, o)`],
    [at.room > 0 && 1, () => objectLiteral(at.deeper())],
  ]);
  return kept(at, made);
}

function key(at) {
  const name = at.pick(['"p"', '"q"']);
  return at.choose([[2, () => value(at)], [2, () => fixed`(${value(at)}, ${name})`], [1, () => held(at, name, 1)]]);
}

const holder = (at) =>
  at.choose([[6, () => held(at, 'this', 4)], [2, () => fixed`(${value(at)}, this)`], [0.5, () => object(at)]]);

export function propertyName(at, names = ['p', 'q', 'r']) {
  return at.oneIn(3) ? fixed`[${at.oneIn(2) ? key(at) : fixed`(${value(at)}, "${at.pick(names)}")`}]` : at.pick(names);
}

export function target(at) {
  return at.choose([
    [6, () => at.read(at.writable)],
    [at.hasArguments && 0.5, () => `arguments[${at.pick([0, 1])}]`],
    // These writes fail, in silence if the code is sloppy.
    [at.isStrict ? 0.1 : 0.6, () => at.pick(['frozen.p', 'frozen.r', '"pq".length', '(1).p', 'NaN', 'undefined'])],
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
  const made = at.choose([
    [3, () => fixed`[${list(at)}]`],
    [3, () => fixed`items("${at.pick(FLAWS)}", 1, ${list(at)})`],
    [at.room > 0 && 1, () => callOf(at, KINDS.generator)],
    [0.1, () => '"pq"'],
  ]);
  return kept(at, made);
}

/** Never a sync iterable: V8 11 wraps those by an older rule. */
export function asyncIterable(outer) {
  const at = outer.deeper();
  if (at.room > 0 && at.oneIn(2)) return kept(at, callOf(at, KINDS.asyncGenerator));
  return kept(at, fixed`stream("${at.pick(FLAWS)}", 1, ${list(at)})`);
}

/**
 * A pattern whose targets `name` makes, and a maker of values that suit it. If it is `exposed`, it may also meet any
 * other value.
 */
export function pattern(outer, name, { exposed = false } = {}) {
  const at = outer.deeper();
  const element = () => {
    if (at.room <= 0 || !at.oneIn(5)) return fixed`${name()}${at.oneIn(2) ? optional` = ${value(at)}` : ''}`;
    const [inner, source] = pattern(at, name, { exposed: true });
    return fixed`${inner} = ${source()}`;
  };
  const rest = () => (at.oneIn(4) ? [fixed`...${name()}`] : []);
  if (at.oneIn(2)) {
    const elements = at.some(0, 3, () => (at.oneIn(8) ? '' : element()));
    return [fixed`[${commas([...elements, ...rest()])}]`, () => iterable(at)];
  }
  // V8 evaluates the first key and target even if the source is null or undefined, so those have no effects.
  const opening = exposed ? [fixed`z: ${name({ isPlain: true })}`] : [];
  // V8 may call the getter of a named property again for the rest, so a rest meets no such getter.
  const hasRest = at.oneIn(4);
  const property = () => fixed`${hasRest && exposed ? 'z' : propertyName(at)}: ${element()}`;
  const properties = [...opening, ...at.some(1, 3, property), ...(hasRest ? [fixed`...${name()}`] : [])];
  const source = () => held(at, hasRest ? fixed`({...${object(at)}})` : fixed`box(${object(at)})`);
  return [fixed`{${commas(properties)}}`, source];
}

function objectLiteral(at) {
  const member = () =>
    at.choose([
      [5, () => fixed`${propertyName(at)}: ${value(at)}`],
      [1, () => at.read()],
      [1, () => fixed`...${object(at)}`],
      [1, () => methodOf(at, KINDS.plain, propertyName(at, ['m']))],
      [0.5, () => methodOf(at, KINDS.getter, propertyName(at, ['p', 'q']))],
      [0.5, () => methodOf(at, KINDS.setter, propertyName(at, ['p', 'q']))],
    ]);
  const members = at.some(0, 3, member);
  if (at.oneIn(10)) members.push(fixed`__proto__: ${object(at)}`, fixed`r: ${value(at)}`);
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
    [3, () => expression`${kept(at, 'note')}${at.oneIn(6) ? '?.' : ''}(${list(at)})`],
    [2, () => expression`${kept(at, 'spy()')}${at.oneIn(2) ? '.m' : fixed`[${kept(at, '"m"')}]`}(${list(at)})`],
    [0.5, () => expression`spy()[${value(at)}, "m"](${list(at)})`],
    [at.isInWith && 3, () => expression`m(${list(at)})`],
    [2, () => driven(at, kind, callOf(at, kind))],
    [1, () => expression`${at.oneIn(2) ? kept(at, 'note') : fixed`${kept(at, 'spy()')}.m`}${template(at)}`],
    [1, () => expression`(new (${kept(at, at.pick(at.classes))})(${list(at)}))`],
    [at.hasSuper && 2, () => expression`super.m?.(${list(at)})`],
    [at.methods.length > 0 && 4, () => methodCall(at, holder(at), at.pick(at.methods))],
  ]);
}

export const methodCall = (at, receiver, { name, kind }) => driven(at, kind, fixed`${receiver}.${name}(${list(at)})`);

const template = (at) => ['`a', at.some(1, 3, () => ['${', value(at), '}b']), '`'];

export const assignmentPattern = (at, options) =>
  pattern(at, ({ isPlain } = {}) => (isPlain ? at.read(at.writable) : target(at)), options);

function destructuring(at) {
  const [left, source] = assignmentPattern(at);
  return expression`(${left} = ${source()})`;
}

export function value(outer) {
  const at = outer.deeper();
  return at.room <= 0 || at.oneIn(5) ? leaf(at) : expressionWithSetup(at, compound);
}

function compound(at) {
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
    [0.3, () => expression`(${value(at)} instanceof ${kept(at, at.pick(at.classes))})`],
    [!at.isStrict && 0.1, () => `(delete ${at.pick(['a', 'o', 'frozen.p', 'NaN'])})`],
    [1, () => expression`${template(at)}`],
    [1, () => expression`[${list(at)}]`],
    [1, () => expression`${objectLiteral(at)}`],
    [0.5, () => expression`(new (${classOf(at, '').text})(${list(at)}))`],
    [0.7, () => expression`(later.push(${functionOf(at, KINDS.plain)}))`],
    [0.3, () => expression`({${propertyName(at)}: ${at.pick(['() => {}', 'class {}'])}}).p?.name`],
    [0.2, () => expression`fail(${value(at)})`],
    [0.1, () => expression`eval(${kept(at, `"${at.read()}"`)})`],
    [at.hasArguments && 0.4, () => at.pick(['arguments[0]', 'arguments.length', '(typeof new.target)'])],
    [at.suspends && 5, () => suspension(at, value(at))],
    [at.yields && 1, () => expression`(yield* ${thenChanged(at, at.awaits ? asyncIterable(at) : iterable(at))})`],
    [at.awaits && 0.7, () => expression`(await ${thenChanged(at, fixed`${at.pick(PROMISERS)}(${value(at)})`)})`],
  ]);
}
