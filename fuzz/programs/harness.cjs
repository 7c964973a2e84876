// Runs the programs in a JSON file one after another, in either engine, and writes a line with the log of each.
'use strict';

const { readFileSync } = require('node:fs');

const MOST_CALLS = 120;
const MOST_REQUESTS = 10;
const TICKS = 25;

let lines, calls, serial;

function show(value, depth = 2) {
  if (typeof value === 'string') return value.length > 60 ? `string(${value.length})` : JSON.stringify(value);
  if (typeof value === 'function') return 'function';
  if (typeof value !== 'object' || value === null) return Object.is(value, -0) ? '-0' : String(value);
  if (value instanceof Error) return value.name;
  if (value === globalThis) return 'global';
  if (depth === 0) return 'object';
  const member = (key) => `${key.slice(0, 20)}:${show(Object.getOwnPropertyDescriptor(value, key).value, depth - 1)}`;
  const members = Object.keys(value).slice(0, 8).map(member);
  return Array.isArray(value) ? `[${members}]` : `{${members}}`;
}

function note(...values) {
  lines.push(values.map((value) => show(value)).join(' '));
  return values.at(-1);
}

/** An iterator of `items` that logs each call. `flaw` names a method that throws or is missing. */
function loudIterator(items, flaw, wrap) {
  const [name, rest] = [`iterator${serial++}`, [...items]];
  const method = (kind, answer) => (value) => {
    note(name, kind, value);
    if (flaw === `bad ${kind}` && (kind !== 'next' || rest.length < 2)) throw name;
    return wrap(answer(value));
  };
  const next = () => ({ done: rest.length === 0, value: rest.shift() });
  return {
    next: method('next', next),
    throw: method('throw', next),
    return: flaw === 'no return' ? undefined : method('return', (value) => ({ done: true, value })),
  };
}

/** The request that `plan` makes of a generator in a round. */
const request = (plan, round) => ({ r: 'return', t: 'throw' })[plan[round]] ?? 'next';

function another(...values) {
  return note('another', ...values);
}

/** A value of the same sort that is not the same, so that a program can go on with it. */
function other(value) {
  if (typeof value === 'function') return another;
  if (typeof value === 'number') return value === 1 ? 0 : 1;
  if (typeof value === 'string') return value === 'p' ? 'q' : 'p';
  if (typeof value !== 'object' || value === null) return !value;
  if (Symbol.asyncIterator in value) return TOOLS.stream('', 'other');
  return Symbol.iterator in value ? ['other'] : { p: 'other', q: 'other', m: another };
}

/** What programs can call. */
const TOOLS = {
  note,
  other,
  first: (value) => value,
  // Changes an object in place. An array only shrinks, so that a loop over it ends.
  stir(value) {
    if (Array.isArray(value)) value.pop();
    else if (typeof value === 'object' && value !== null) Reflect.set(value, 'q', 'stirred');
  },
  soon: (change) => void Promise.resolve().then(change),
  frozen: Object.freeze({ p: 1, q: 2 }),
  // The object of a `with`, in which `p` and `m` are accessors.
  scope(variables, hidden) {
    const descriptors = Object.getOwnPropertyDescriptors({ ...variables, [Symbol.unscopables]: { [hidden]: true } });
    return Object.defineProperties(TOOLS.spy(), descriptors);
  },
  // The body of an arrow function, as text for `eval`.
  source: (arrow) => String(arrow).slice('() => {'.length, -1),
  resource: (method, flaw, value) => ({
    [Symbol[method]]() {
      note(method, value);
      if (flaw) throw method;
    },
  }),
  // Every function starts with this, so that recursion ends.
  enter() {
    if (++calls > MOST_CALLS) throw new RangeError();
  },
  // Messages differ between engines, so a program never gets hold of one.
  tame: (thrown) => (thrown instanceof Error ? thrown.name : thrown),
  fail(value) {
    throw value;
  },
  box: (value) => (Object(value) === value && value !== globalThis ? value : { p: TOOLS.own(value), q: 2 }),
  own: (value) => (value === globalThis ? undefined : value),
  loud: (number) => ({ valueOf: () => note('valueOf', number) }),
  spy: () => ({
    get p() {
      return note('get p', serial++ % 3);
    },
    set p(value) {
      note('set p', value);
    },
    get m() {
      note('get m');
      return function (...values) {
        return note('m', this, ...values);
      };
    },
  }),
  thenable: (value) => ({ then: (resolve) => resolve(note('then', value)) }),
  items: (flaw, ...items) => ({ [Symbol.iterator]: () => loudIterator(items, flaw, (result) => result) }),
  stream: (flaw, ...items) => ({ [Symbol.asyncIterator]: () => loudIterator(items, flaw, async (result) => result) }),
  Base: undefined,
  drive(generator, plan) {
    for (let round = 0; round < MOST_REQUESTS * 3; round++) {
      const { done, value } = note('step', generator[request(plan, round)](round % 4 === 3 ? undefined : round));
      if (done) return value;
    }
  },
  watch(promise) {
    promise.then(
      (value) => void note('fulfilled', value),
      (reason) => void note('rejected', reason),
    );
    return promise;
  },
  async pull(generator, plan) {
    for (let round = 0; round < MOST_REQUESTS * 3; round++) {
      const answer = TOOLS.watch(generator[request(plan, round)](round));
      if (plan[round] !== 'q' && (await answer).done) return;
    }
  },
};

const newBase = () =>
  class {
    constructor(...values) {
      note('Base', ...values);
    }
    m(...values) {
      return note('Base m', this, ...values);
    }
    get p() {
      return note('Base get p', 7);
    }
    set p(value) {
      note('Base set p', this, value);
    }
    static m(...values) {
      return note('Base static m', ...values);
    }
  };

async function tick() {
  for (let round = 0; round < TICKS; round++) lines.push(await '.');
}

async function main() {
  process.on('unhandledRejection', () => {});
  const globals = new Set(Object.keys(globalThis));
  for (const source of JSON.parse(readFileSync(process.argv[2], 'utf8'))) {
    [lines, calls, serial, TOOLS.Base] = [[], 0, 0, newBase()];
    let program;
    try {
      program = new Function(...Object.keys(TOOLS), source);
      tick();
      program(...Object.values(TOOLS));
    } catch (thrown) {
      lines.push(program ? `uncaught ${show(thrown)}` : 'invalid');
    }
    await new Promise(setImmediate);
    for (const name of Object.keys(globalThis)) if (!globals.has(name)) delete globalThis[name];
    await new Promise((resolve) => process.stdout.write(`${JSON.stringify(lines)}\n`, resolve));
  }
}

main();
