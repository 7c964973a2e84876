// Makes the statements that only sloppy code has, or that mean something else there.
//
// V8 looks for the variable of an assignment after it has evaluated the right side, not before. So only a whole
// statement makes a variable appear or vanish, and only one that no assignment in another function can be waiting for.

import { list, value } from './expressions.js';
import { APART } from './functions.js';
import { block, statements } from './statements.js';
import { kept } from './suspensions.js';
import { fixed, optional, statement } from './tree.js';

function withStatement(outer) {
  const members = outer.some(0, 2, () => optional`${outer.pick(outer.readable)}: ${value(outer.with({ room: 2 }))}, `);
  const hidden = outer.oneIn(4) ? outer.pick(outer.readable) : '';
  const object = kept(outer, fixed`scope({${members}k: ${outer.serial()}}, "${hidden}")`);
  const at = outer.with({ isInWith: true });
  at.declare('p');
  return statement`with (${object}) { ${block(at)} ${optional`note(k, ${value(at)}, delete k, ${value(at)}, k);`} }\n`;
}

function directEval(at, scope) {
  const name = `e${at.serial()}`;
  const code = () => fixed`source(() => {\n${statements(at.with(APART), 1, 2)}})`;
  const shadowing = () => `eval("var k = ${at.serial()}")`;
  return at.choose([
    [2, () => statement`eval(${kept(at, `"var ${scope.declare(name)} = ${at.read()}"`)});\n`],
    [1, () => statement`note(k, ${value(at)}, ${shadowing()}, ${value(at)}, k, ${at.pick(['k', 'delete k'])});\n`],
    [1, () => statement`eval("function ${name}() { return ${at.read()}; }"); note(${value(at)}, ${name}());\n`],
    [2, () => statement`eval(${code()}${optional`, ${value(at)}`});\n`],
  ]);
}

/** Annex B also gives a function in a block a variable outside it, which is set when the declaration is reached. */
function blockFunction(at) {
  const name = `b${at.serial()}`;
  const declaration = () => `function ${name}() { return note(${at.serial()}, ${at.pick(at.readable)}); }`;
  const look = `note(typeof ${name}, typeof ${name} === "function" && ${name}());\n`;
  const around = () => fixed`${statements(at, 0, 1)}${at.oneIn(4) ? `${name} = ${at.serial()}; ` : ''}`;
  const declaring = at.choose([
    [3, () => fixed`{ ${around()}${declaration()} ${around()}${optional`${look}`}}`],
    [1, () => fixed`if (${value(at)}) ${declaration()} else ${declaration()}`],
    [1, () => fixed`switch (${value(at)}) { case 1: ${around()}default: ${declaration()} ${around()}}`],
  ]);
  return statement`${optional`${look}`}${declaring}\n${look}`;
}

function mappedArguments(at) {
  const step = () =>
    at.choose([
      [3, () => optional`arguments[${at.pick([0, 1])}] = ${value(at)}; `],
      [3, () => optional`${at.pick(at.parameters)} = ${value(at)}; `],
      [0.5, () => 'delete arguments[0]; '],
      [0.5, () => 'Reflect.defineProperty(arguments, 0, {writable: false}); '],
    ]);
  return statement`${at.some(1, 3, step)}note(${at.parameters.join(', ')}, ${value(at)}, ...arguments);\n`;
}

function boxedThis(at) {
  const receiver = at.pick(['1', '"p"', 'null', 'undefined', 'true']);
  return statement`(function () { note(typeof this, this, ...arguments); }).call(${receiver}, ${list(at)});\n`;
}

/** The name of a function expression cannot be assigned, and sloppy code is not told. */
function ownName(at) {
  const name = `f${at.serial()}`;
  return statement`note((function ${name}(value) { ${name} = value; return typeof ${name}; })(${value(at)}));\n`;
}

export function sloppyStatement(outer, scope) {
  const at = outer.with({ room: Math.min(outer.room, 4) });
  return at.choose([
    [4, () => withStatement(at)],
    [3, () => directEval(at, scope)],
    [2, () => blockFunction(at)],
    [at.hasArguments && at.parameters.length > 0 && 3, () => mappedArguments(at)],
    [0.5, () => boxedThis(at)],
    [0.3, () => ownName(at)],
    [0.3, () => statement`for (var ${scope.declare(`x${at.serial()}`)} = ${value(at)} in {}) ;\n`],
  ]);
}
