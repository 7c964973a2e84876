// @ts-check
'use strict';
// A worker's `process.env`: a copy of what it was given, or one that follows the variables that it shares.

const process = require('process');

let isShared = false;

/**
 * Makes a record of variables hold exactly these.
 * @param {Record<string, string>} variables
 * @param {Record<string, string>} present
 * @param {(name: string) => void} remove
 * @param {(name: string, value: string) => void} assign
 */
function replaceAll(variables, present, remove, assign) {
  for (const name of Object.keys(present)) if (!Object.hasOwn(variables, name)) remove(name);
  for (const [name, value] of Object.entries(variables)) if (present[name] !== value) assign(name, value);
}

/** @param {Record<string, string>} variables */
function setEnvironment(variables) {
  const { env } = process;
  replaceAll(
    variables,
    env,
    (name) => delete env[name],
    (name, value) => (env[name] = value),
  );
}

/** Has each use of `process.env` first catch up with the shared variables, and each change go to them. */
function followShared() {
  isShared = true;
  const parts = natives.partsOfProxy(process.env);
  // A script that has put an object of its own there has left the real variables.
  if (!parts) return;
  const [target, handler] = parts;
  /** @type {Record<string, Function>} */
  const original = { ...handler };
  /** @type {number | undefined} */
  let seen;
  const catchUp = () => {
    const version = natives.version();
    if (version === seen) return;
    seen = version;
    replaceAll(
      Object.fromEntries(natives.entries()),
      target,
      (name) => original.deleteProperty(target, name),
      (name, value) => original.set(target, name, value),
    );
  };
  for (const trap of ['get', 'has', 'ownKeys', 'getOwnPropertyDescriptor', 'set', 'defineProperty', 'deleteProperty']) {
    const run = original[trap] ?? Reflect.get(Reflect, trap);
    const changes = ['set', 'defineProperty', 'deleteProperty'].includes(trap);
    handler[trap] = (/** @type {any[]} */ ...values) => {
      catchUp();
      const result = run(...values);
      if (changes && typeof values[1] === 'string') natives.publish(values[1], target[values[1]]);
      return result;
    };
  }
}

/** Makes this thread's variables the shared ones, unless it already shares. */
function share() {
  if (isShared) return;
  for (const [name, value] of Object.entries(process.env)) natives.publish(name, `${value}`);
  followShared();
}

module.exports = { followShared, setEnvironment, share };
