'use strict';
// What the classes of the web's standards have in common.

const INSPECT = Symbol.for('nodejs.util.inspect.custom');

/** Gives a class its tag, enumerable members, and constants on both itself and its prototype. */
function defineInterface(Class, constants = {}) {
  for (const name of Object.getOwnPropertyNames(Class.prototype)) {
    if (name !== 'constructor') Object.defineProperty(Class.prototype, name, { enumerable: true });
  }
  Object.defineProperty(Class.prototype, Symbol.toStringTag, { value: Class.name, configurable: true });
  for (const [name, value] of Object.entries(constants)) {
    for (const holder of [Class, Class.prototype]) Object.defineProperty(holder, name, { value, enumerable: true });
  }
}

/** Makes inspection show an instance as its class's name and the record that `fields` gives. */
function showFields(Class, fields) {
  const { [INSPECT]: show } = {
    [INSPECT](depth, options, inspect) {
      if (this === undefined || this === null) throw invalidThis(Class.name);
      const { name } = this.constructor;
      if (depth < 0) return `[${name}]`;
      const inner = { ...options, depth: options.depth === null ? null : options.depth - 1 };
      return `${name} ${inspect(fields(this), inner)}`;
    },
  };
  Object.defineProperty(Class.prototype, INSPECT, { value: show, writable: true, configurable: true });
}

function invalidThis(name) {
  return require('host/validate').codedError(TypeError, 'ERR_INVALID_THIS', `Value of "this" must be of type ${name}`);
}

/** Gives a class `entries`, `keys`, `values` and `forEach`, which see changes to the list that `pairsOf` gives. */
function definePairIteration(Class, pairsOf) {
  const tag = `${Class.name} Iterator`;
  class PairIterator extends Iterator {
    #owner;
    #pick;
    #at = 0;

    constructor(owner, pick) {
      super();
      pairsOf(owner);
      this.#owner = owner;
      this.#pick = pick;
    }

    next() {
      if (!(#at in Object(this))) throw invalidThis(`${Class.name}Iterator`);
      const pair = pairsOf(this.#owner)[this.#at];
      if (!pair) return { value: undefined, done: true };
      this.#at++;
      return { value: this.#pick(pair), done: false };
    }

    [INSPECT](depth, options, inspect) {
      if (depth < 0) return options.stylize('[Object]', 'special');
      const left = pairsOf(this.#owner).slice(this.#at);
      const items = left.map((pair) => inspect(this.#pick(pair), options));
      const line = items.join(', ');
      return line.length > options.breakLength ? `${tag} {\n  ${items.join(',\n  ')} }` : `${tag} { ${line} }`;
    }
  }
  delete PairIterator.prototype.constructor;
  Object.defineProperty(PairIterator.prototype, Symbol.toStringTag, { value: tag, configurable: true });
  const walk = (owner, pick) => new PairIterator(owner, pick);
  const methods = {
    entries() {
      return walk(this, (pair) => [pair[0], pair[1]]);
    },
    keys() {
      return walk(this, (pair) => pair[0]);
    },
    values() {
      return walk(this, (pair) => pair[1]);
    },
    forEach(callback, thisArg = undefined) {
      const pairs = walk(this, (pair) => pair);
      require('host/validate').checkType(callback, 'callback', 'function');
      for (const [name, value] of pairs) callback.call(thisArg, value, name, this);
    },
  };
  Object.assign(Class.prototype, methods);
  Object.defineProperty(Class.prototype, Symbol.iterator, {
    value: methods.entries,
    writable: true,
    configurable: true,
  });
}

/**
 * Lets instances be cloned, also to another thread, which loads the module `id` to find the class there.
 * `steps.is(value)` tells a real instance, `pack(instance)` gives data that can be cloned, and `unpack(data)` an instance.
 */
function defineSerializable(Class, id, steps) {
  natives.setSerializable(Class.prototype, id, Class.name, steps);
}

/**
 * Lets instances be listed for transfer. `steps` has `is` and `unpack` as above; `objection(instance)`, which gives the
 * message of a DataCloneError if it cannot move now; and `detach(instance)`, which gives `{ data, transfer }`.
 */
function defineTransferable(Class, id, steps) {
  natives.setTransferable(Class.prototype, id, Class.name, steps);
}

/** Makes `structuredClone` throw for an instance, whose copy would be an empty object. */
function refuseCloning(Class) {
  natives.setRefused(Class.prototype);
}

module.exports = {
  defineInterface,
  definePairIteration,
  defineSerializable,
  defineTransferable,
  invalidThis,
  refuseCloning,
  showFields,
};
