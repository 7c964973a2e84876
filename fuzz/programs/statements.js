// Makes statements and whole programs. Every loop has a bound that its body cannot reach.

import { anyKind, assignmentPattern, asyncIterable, driven, iterable, list, methodCall } from './expressions.js';
import { object, pattern, target, value } from './expressions.js';
import { classOf, declarationOf } from './functions.js';
import { Place } from './place.js';
import { sloppyStatement } from './sloppy.js';
import { changeStatements, held, kept, statementWithSetup, suspendingStatement, thenChanged } from './suspensions.js';
import { commas, fixed, optional, statement } from './tree.js';

const KEYWORDS = ['let', 'const', 'var'];

function parses(source) {
  try {
    return Boolean(new Function(source));
  } catch {
    return false;
  }
}

/** On a Node that lacks `using`, the programs have `const` in its place, and are otherwise the same. */
export const HAS_USING = parses('{ using resource = null; }');

export function statements(outer, least, most) {
  const at = outer.with({});
  return at.some(least, most, () => anyStatement(at));
}

export const block = (at) => fixed`{\n${statements(at, 1, 2)}}`;

/** A block at whose end an `await` is implied. */
const awaitedBlock = (at) => fixed`{\n${statements(at, 1, 2)}${changeStatements(at)}}`;

const caught = (text) => statement`try { ${text} } catch (e) { note("caught", e); }\n`;

/** A binding or a pattern, and a maker of its value. The names come into scope at `scope` when `done` is called. */
function binding(at, keyword, options) {
  const names = [];
  const name = () => names[names.push(`x${at.serial()}`) - 1];
  const [left, source] = at.oneIn(3) ? pattern(at, name, options) : [name(), () => value(at)];
  const declareIn = (scope) => names.forEach((it) => scope.declare(it, keyword !== 'const'));
  return { text: fixed`${keyword} ${left}`, source, declareIn, isPattern: typeof left !== 'string' };
}

function variable(at, scope) {
  const { text, source, declareIn } = binding(at, at.pick(['let', 'let', 'const', 'var']));
  if (at.oneIn(30)) declareIn(at);
  const declaration = statement`${text} = ${source()};\n`;
  declareIn(scope);
  return at.oneIn(8) ? statement`let ${scope.declare(`x${at.serial()}`)}; ${declaration}` : declaration;
}

function functionDeclaration(at, scope) {
  const [kind, name] = [anyKind(at), `f${at.serial()}`];
  const declaration = statement`${declarationOf(at.with({ room: at.room + 1 }), kind, name)}\n`;
  scope.functions = [...scope.functions, { kind, name }];
  const use = () => caught(fixed`note(${driven(at, kind, fixed`${name}(${list(at.with({ room: 2 }))})`)});`);
  return statement`${declaration}${at.some(1, 2, use)}`;
}

function classDeclaration(at, scope) {
  const [name, instance] = [`C${at.serial()}`, `i${at.serial()}`];
  const { text, methods, statics } = classOf(at.with({ room: at.room + 1 }), name);
  scope.classes = [...scope.classes, name];
  const cramped = at.with({ room: 2 });
  const uses = [
    caught(fixed`note(${instance} = new ${name}(${list(cramped)}), {...${name}});`),
    ...methods.map((method) => caught(fixed`note(${methodCall(cramped, instance, method)});`)),
    ...statics.map((method) => caught(fixed`note(${methodCall(cramped, name, method)});`)),
  ];
  return statement`var ${instance}; ${text}\n${uses}`;
}

/** As `binding`, for the head of a loop that declares nothing. */
function assigned(at, exposed) {
  if (at.oneIn(2)) return { text: target(at), declareIn() {} };
  const [text, source] = assignmentPattern(at, { exposed });
  return { text, source, declareIn() {}, isPattern: true };
}

/**
 * The keyword of a `using` declaration, and a maker of values for it. V8 may repeat a disposal that has failed if a later
 * resource is null or undefined, so a scope in which one `canFail` has neither.
 */
function disposal(at, canFail) {
  const isAsync = at.awaits && !at.oneIn(4);
  const flaw = () => (canFail && at.oneIn(2) ? 'bad' : '');
  const resource = () => fixed`resource("${isAsync ? 'asyncDispose' : 'dispose'}", "${flaw()}", ${value(at)})`;
  const keyword = isAsync ? 'await using' : 'using';
  return [HAS_USING ? keyword : 'const', canFail ? resource : () => kept(at, at.oneIn(6) ? 'null' : resource())];
}

function usingBlock(at) {
  const canFail = at.oneIn(3);
  const declaration = () => {
    const [keyword, resource] = disposal(at.with({ room: 2 }), canFail);
    return optional`${keyword} ${commas(at.some(1, 2, () => fixed`x${at.serial()} = ${resource()}`))};\n`;
  };
  return statement`{ ${at.some(1, 2, declaration)}${awaitedBlock(at)} }\n`;
}

function loop(outer) {
  const [label, counter] = [`l${outer.serial()}`, `n${outer.serial()}`];
  const at = outer.with({ jumps: [...outer.jumps, 'break', 'continue', `break ${label}`, `continue ${label}`] });
  const maybe = () => (at.oneIn(2) ? optional`${value(at)}, ` : '');
  const each = (opening, word, source) => {
    const isAsync = opening === 'for await';
    const head = at.oneIn(4) ? assigned(outer, isAsync) : binding(outer, at.pick(KEYWORDS), { exposed: isAsync });
    head.declareIn(at);
    const values = head.isPattern && !isAsync && word === 'of' ? fixed`[${head.source()}]` : source();
    const body = isAsync ? awaitedBlock(at) : block(at);
    return statement`${label}: ${opening} (${head.text} ${word} ${values}) ${body}\n`;
  };
  // The test is a bare variable or a comparison of two, which the body changes.
  const tested = () => {
    const index = `x${at.serial()}`;
    const comparison = () => `${at.read([at.declare(index)])} < ${held(at, 2, 1)}`;
    const [head, tail] = at.choose([
      [2, () => [`while (${held(at, 1, 1)})`, '']],
      [1, () => ['do', `while (${held(at, 1, 1)});`]],
      [1, () => [`for (; ${held(at, 1, 1)}; )`, '']],
      [3, () => [`for (${at.pick(['let', 'var'])} ${index} = 0; ${comparison()}; ${index}++)`, '']],
    ]);
    return statement`{ let ${counter} = 0; ${label}: ${head} { if (${counter}++ > 2) break; ${block(at)} } ${tail} }\n`;
  };
  // Never `for (using x = …; …; …)`, where V8 disposes on each round if the loop has a closure.
  const disposing = () => {
    const [keyword, resource] = disposal(outer, at.oneIn(3));
    const resources = kept(outer, fixed`[${resource()}, ${resource()}]`);
    return statement`${label}: for (${keyword} x${at.serial()} of ${resources}) ${awaitedBlock(at)}\n`;
  };
  const counted = () => {
    const [start, extra] = [value(at), `x${at.serial()}`];
    at.declare(extra);
    const head = fixed`let ${counter} = 0, ${extra} = ${start}; ${maybe()}${counter} < 2; ${maybe()}${counter}++`;
    return statement`${label}: for (${head}) { later.push(() => ${at.oneIn(2) ? counter : 0}); ${block(at)} }\n`;
  };
  return at.choose([
    [3, counted],
    [at.suspends && 3, tested],
    [0.5, disposing],
    [1, () => statement`{ let ${counter} = 0; ${label}: while (${maybe()}${counter}++ < 2) ${block(at)} }\n`],
    [1, () => statement`{ let ${counter} = 0; ${label}: do ${block(at)} while (${counter}++ < 2 && ${value(at)}) }\n`],
    [3, () => each('for', 'of', () => iterable(outer))],
    [1, () => each('for', 'in', () => kept(outer, fixed`({...${object(outer)}})`))],
    [at.awaits && 3, () => each('for await', 'of', () => thenChanged(outer, asyncIterable(outer)))],
  ]);
}

function switchStatement(outer) {
  const at = outer.with({ jumps: [...outer.jumps, 'break'] });
  const number = () => at.pick([0, 1, 1, 2]);
  const small = () => (at.oneIn(3) ? fixed`(${value(at)}, ${number()})` : held(at, number()));
  const discriminant = at.oneIn(4) ? value(at) : small();
  const clause = (head) => optional`${head}: ${statements(at, 0, 2)}${at.oneIn(2) ? 'break;\n' : ''}`;
  const clauses = at.some(1, 3, () => clause(fixed`case ${at.oneIn(4) ? value(at) : small()}`));
  if (at.oneIn(2)) clauses.splice(at.pick([...clauses.keys(), clauses.length]), 0, clause('default'));
  return statement`switch (${discriminant}) {\n${clauses}}\n`;
}

function tryStatement(at) {
  const handler = () => {
    if (at.oneIn(4)) return fixed` catch ${block(at)}`;
    const inner = at.with({});
    if (at.oneIn(5)) return fixed` catch ({q: ${`e${at.serial()}`} = ${value(at)}}) ${block(at)}`;
    const name = inner.declare(`e${at.serial()}`);
    return fixed` catch (${name}) { note(${name} = tame(${name})); ${block(inner)} }`;
  };
  const finalizer = () => fixed` finally ${block(at)}`;
  const tail = at.pick([[handler], [finalizer], [finalizer], [handler, finalizer]]);
  return statement`try ${block(at)}${tail.map((make) => make())}\n`;
}

function jump(at) {
  const text = at.choose([
    [at.jumps.length > 0 && 4, () => at.pick(at.jumps)],
    [at.returns && 2, () => (at.oneIn(5) ? 'return' : fixed`return ${value(at)}`)],
    [0.7, () => fixed`throw ${value(at)}`],
  ]);
  return at.oneIn(3) ? statement`${text};\n` : statement`if (${value(at)}) ${text};\n`;
}

function labelled(at) {
  const label = `l${at.serial()}`;
  return statement`${label}: ${block(at.with({ jumps: [...at.jumps, `break ${label}`] }))}\n`;
}

function anyStatement(scope) {
  return statementWithSetup(scope.deeper(), (at) => someStatement(at, scope));
}

const condition = (at) => (at.oneIn(2) ? value(at) : held(at, at.pick(['0', '1', '1']), 1));

function ifStatement(at) {
  return statement`if (${condition(at)}) ${block(at)}${at.oneIn(2) ? optional` else ${block(at)}` : ''}\n`;
}

/** `scope` is where what it declares is seen afterwards. */
function someStatement(at, scope) {
  const nests = at.room > 1;
  const operands = at.with({ room: at.room > 0 ? 4 : 0 });
  return at.choose([
    [4, () => statement`note(${value(operands)}, ${at.read()});\n`],
    [2, () => statement`${value(operands)};\n`],
    [2, () => caught(statement`note(${value(operands)});`)],
    [3, () => variable(operands, scope)],
    [at.jumps.length > 0 ? 3 : at.returns && 0.7, () => jump(at)],
    [at.suspends && 3, () => suspendingStatement(at)],
    [nests && 1.5, () => ifStatement(at)],
    [nests && !at.isStrict && 4, () => sloppyStatement(at, scope)],
    [nests && 0.7, () => usingBlock(at)],
    [nests && 3, () => loop(at)],
    [nests && 2, () => switchStatement(at)],
    [nests && 4, () => tryStatement(at)],
    [nests && 0.5, () => labelled(at)],
    [nests && 0.5, () => functionDeclaration(at, scope)],
    [nests && 0.6, () => classDeclaration(at, scope)],
  ]);
}

export function program(random) {
  const at = new Place(random).with({ isStrict: random.oneIn(3) });
  const part = () => (at.oneIn(3) ? classDeclaration : functionDeclaration)(at.deeper(), at);
  const directive = at.isStrict ? '"use strict"; ' : '';
  const opening = `${directive}let a = 1, b = 2, c, k = 0; const o = {p: 1, q: 0}, later = [];\n`;
  const closures = statement`for (const f of later.slice(0, 12)) ${caught('note(f());')}`;
  const ending = statement`(async () => { for (let i = 0; i < 40; i++) await 0; ${closures} note(a, b, c, o); })();`;
  return fixed`${opening}${at.some(1, 2, part)}${ending}`;
}
