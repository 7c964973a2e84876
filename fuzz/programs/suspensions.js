// Makes suspensions, and before each changes the variables that the code around it has already read. An engine that
// reads one of them again when it resumes then logs something else.

import { value } from './expressions.js';
import { expression, fixed, optional, statement } from './tree.js';

/** Gives `operand`, or a new variable that the nearest expression or statement sets to it before all else. */
export function held(at, operand, odds = 2) {
  if (!at.suspends || at.setups.length === 0 || !at.oneIn(odds)) return operand;
  const name = `h${at.serial()}`;
  at.frame.held.push(name);
  at.setups.at(-1).push({ name, operand });
  return name;
}

/** As `held`, but set after the other variables, whose operands may change it. So it is intact when first read. */
export function heldIntact(at, operand) {
  const name = held(at, operand);
  if (name !== operand) at.setups.at(-1).at(-1).isLast = true;
  return name;
}

/** Calls `make` at a place that collects what is held. It also gives the assignments, each ended by `separator`. */
function withSetup(outer, separator, make) {
  const setup = [];
  const made = make(outer.with({ setups: [...outer.setups, setup] }));
  const ordered = [...setup.filter(({ isLast }) => !isLast), ...setup.filter(({ isLast }) => isLast)];
  return [ordered.map(({ name, operand }) => optional`${name} = ${operand}${separator}`), made];
}

export function expressionWithSetup(at, make) {
  const [setup, made] = withSetup(at, ', ', make);
  return setup.length > 0 ? expression`(${setup}${made})` : made;
}

export function statementWithSetup(at, make) {
  const [setup, made] = withSetup(at, ';\n', make);
  return setup.length > 0 ? statement`${setup}${made}` : made;
}

/** Declares what a function holds. An engine keeps local, captured and global variables in different places. */
export function heldDeclarations(at) {
  const declare = (name) =>
    at.choose([
      [5, () => optional`let ${name}; `],
      [2, () => optional`var ${name}; `],
      [2, () => optional`let ${name}; ${optional`() => ${name}; `}`],
      [0.5, () => optional`globalThis.${name} = 0; `],
    ]);
  return at.frame.held.map(declare);
}

function change(at, name) {
  return at.choose([
    [12, () => `${name} = other(${name})`],
    [2, () => `${name} = ${at.pick(['0', 'undefined'])}`],
    [1, () => `stir(${name})`],
    [0.5, () => `(() => ${name} = other(${name}))()`],
    [at.awaits && 0.5, () => `soon(() => ${name} = other(${name}))`],
  ]);
}

/** An assignment to each variable that has been read, or to some: two that change alike may hide each other. */
function changes(at) {
  const variables = at.assignable.filter((name) => at.frame.read.has(name));
  const aliases = at.hasArguments && at.oneIn(6) ? ['arguments[0]'] : [];
  const all = [...at.setups.flat().map(({ name }) => name), ...variables, ...aliases];
  const chosen = at.pick([() => all, () => all, () => all.filter(() => at.oneIn(2)), () => []])();
  return chosen.map((name) => change(at, name));
}

export const changeStatements = (at) => changes(at).map((text) => optional`${text}; `);

/** `operand`, with the changes made once it has its value. */
export function thenChanged(at, operand) {
  const made = changes(at);
  return made.length > 0 ? expression`first(${operand}${made.map((text) => optional`, ${text}`)})` : operand;
}

/** A `yield` or an `await` of `operand`, whichever the place allows. */
export function suspension(at, operand) {
  const keyword = at.choose([
    [Number(at.yields), () => 'yield'],
    [Number(at.awaits), () => 'await'],
  ]);
  if (at.oneIn(2)) return expression`(${keyword} ${thenChanged(at, operand)})`;
  return expression`(${changes(at).map((text) => optional`${text}, `)}${keyword} ${operand})`;
}

export function suspendingStatement(at) {
  const text = at.choose([
    [at.yields && 1, () => 'yield'],
    [at.yields && 2, () => fixed`yield ${value(at.with({ room: 2 }))}`],
    [at.awaits && 3, () => fixed`await ${value(at.with({ room: 2 }))}`],
  ]);
  return statement`${changeStatements(at)}${text};\n${optional`note(${at.serial()});\n`}`;
}

/** An operand that must keep its value: as it is, in a variable, or after a suspension. */
export function kept(at, operand, hold = held) {
  if (!at.suspends || !at.oneIn(5)) return hold(at, operand);
  if (at.awaits && at.oneIn(2)) return expression`(await ${thenChanged(at, operand)})`;
  return expression`(${suspension(at, at.serial())}, ${operand})`;
}
