// Makes functions and classes.

import { anyKind, list, propertyName, value } from './expressions.js';
import { statements } from './statements.js';
import { heldDeclarations, heldIntact, kept } from './suspensions.js';
import { commas, fixed, optional } from './tree.js';

export const KINDS = {
  plain: { keyword: 'function', prefix: '', method: 'm' },
  generator: { keyword: 'function*', prefix: '*', method: 'g', yields: true },
  async: { keyword: 'async function', prefix: 'async ', method: 'w', awaits: true },
  asyncGenerator: { keyword: 'async function*', prefix: 'async *', method: 's', yields: true, awaits: true },
  getter: { prefix: 'get ', parameters: 0 },
  setter: { prefix: 'set ', parameters: 1 },
};

/** What code cannot take over from the function around it. */
export const APART = { jumps: [], setups: [], yields: false, awaits: false, returns: false };

/** The parameters and the body, which may have a call of `super` between two runs of statements. */
function callable(outer, kind, { arrow = '', callsSuper = false } = {}) {
  const head = outer.deeper().with(APART);
  const names = [];
  const name = () => names[names.push(`p${head.serial()}`) - 1];
  const parameter = () => {
    // Defaults run before `enter`, so they get no room for a call.
    const cramped = head.with({ room: 0, privates: [], hasSuper: false });
    if (!head.oneIn(4)) return head.declare(name());
    if (head.oneIn(2)) return fixed`${name()} = ${value(cramped)}`;
    return head.oneIn(2) ? fixed`${name()} = later.push(() => ${head.pick(head.readable)})` : `{p: ${name()}} = o`;
  };
  const parameters = head.some(kind.parameters ?? 0, kind.parameters ?? 2, parameter);
  const frame = { read: new Set(), held: [] };
  const at = head.with({ yields: !!kind.yields, awaits: !!kind.awaits, returns: true, frame, isInField: false });
  if (!arrow) at.parameters = names;
  for (const it of names) at.declare(it);
  const early = at.with({ hasSuper: false, privates: [], methods: [], hasThis: at.oneIn(8), returns: false });
  const opening = callsSuper ? fixed`${statements(early, 0, 1)}${superCall(early)};\n` : '';
  const local = `v${at.serial()}`;
  const first = fixed`${at.pick(['var', 'let'])} ${local} = ${at.serial()};`;
  at.declare(local);
  const body = fixed`${opening}${statements(at, 1, 3)}${optional`return ${value(at)};`}`;
  return fixed`(${commas(parameters)})${arrow} { enter(); ${first} ${heldDeclarations(at)}\n${body}}`;
}

function superCall(at) {
  if (at.oneIn(10)) {
    const inner = at.with({ awaits: true });
    const call = fixed`super(${list(inner)})`;
    return fixed`watch((async () => ${call})()); ${optional`super()`}`;
  }
  const call = fixed`super(${list(at)})`;
  return at.oneIn(4) ? fixed`(() => ${call})()` : call;
}

const ownThis = (at, hasSuper) => at.with({ hasThis: true, hasSuper, hasArguments: true });

export function declarationOf(at, kind, name) {
  const inner = ownThis(at, false).with({ privates: [], methods: [] });
  return fixed`${kind.keyword} ${name}${callable(inner, kind)}`;
}

export function functionOf(at, kind) {
  if (kind.yields || at.oneIn(3)) return declarationOf(at, kind, '');
  return fixed`${kind.prefix}${callable(at, kind, { arrow: ' =>' })}`;
}

export function callOf(at, kind) {
  const known = at.functions.filter((it) => it.kind === kind);
  if (known.length > 0 && !at.oneIn(3)) return fixed`${kept(at, at.pick(known).name)}(${list(at)})`;
  return fixed`(${functionOf(at, kind)})${at.hasThis ? '.call(this, ' : '('}${list(at)})`;
}

export function methodOf(at, kind, name) {
  return fixed`${kind.prefix}${name}${callable(ownThis(at, true), kind)}`;
}

/** The members of the instances, or the static ones. It also gives the public methods among them. */
function sideOf(keys, prefix) {
  const id = keys.serial();
  const fields = keys.some(0, 2, (index) => `#f${id}_${index}`);
  const accessors = keys.oneIn(3) ? [`#a${id}`] : [];
  const methods = keys.some(0, 2, (index) => {
    const kind = anyKind(keys);
    return { kind, name: keys.oneIn(3) ? `#m${id}_${index}` : kind.method };
  });
  const inner = keys.with({ ...APART, privates: [...fields, ...accessors], methods, hasThis: true, hasSuper: true });
  const initial = inner.with({ hasArguments: false, isInField: true, room: Math.min(inner.room, 3) });
  const field = (name) => fixed`${prefix}${name}${keys.oneIn(5) ? '' : optional` = (enter(), ${value(initial)})`};\n`;
  const whole = (kind, name) => fixed`${prefix}${methodOf(inner, kind, name)}\n`;
  const method = (kind, name) => optional`${whole(kind, name)}`;
  const members = [
    ...fields.map((name) => (keys.oneIn(2) ? `${prefix}${name} = ${keys.serial()};\n` : field(name))),
    ...keys.some(0, 2, () => optional`${field(propertyName(keys))}`),
    ...methods.map(({ kind, name }) => method(kind, name[0] === '#' ? name : keyFor(keys, name))),
    // Neither is ever cut out: with no setter, V8 does not call the getter for `this.#a++`.
    ...accessors.flatMap((name) => [KINDS.getter, KINDS.setter].map((kind) => whole(kind, name))),
    ...keys.some(0, 1, () => method(keys.pick([KINDS.getter, KINDS.setter]), propertyName(keys))),
  ];
  if (prefix && keys.oneIn(2)) members.push(optional`static {\n${statements(initial, 1, 2)}}\n`);
  return { inner, members, methods: methods.filter(({ name }) => name[0] !== '#') };
}

const keyFor = (at, name) => (at.oneIn(3) ? fixed`[(${value(at)}, "${name}")]` : name);

export function classOf(outer, name) {
  const at = outer.deeper().with({ isStrict: true, hasThis: outer.hasThis && outer.isStrict });
  const parent = at.pick(at.classes);
  // V8 evaluates the computed keys before it refuses a parent that is no constructor, so the parent always is one.
  const heritage = at.pick([
    () => '',
    () => fixed` extends ${kept(at, parent, heldIntact)}`,
    () => fixed` extends (${value(at)}, ${parent})`,
  ])();
  const instance = sideOf(at, '');
  const statics = at.oneIn(2) ? sideOf(at, 'static ') : { members: [], methods: [] };
  const members = [...instance.members];
  for (const member of statics.members) members.splice(at.pick([...members.keys(), members.length]), 0, member);
  if (at.oneIn(2)) {
    const rest = callable(ownThis(instance.inner, true), KINDS.plain, { callsSuper: heritage !== '' });
    members.push(optional`constructor${rest}\n`);
  }
  return { text: fixed`class ${name}${heritage} {\n${members}}`, methods: instance.methods, statics: statics.methods };
}
