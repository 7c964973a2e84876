// @ts-check
'use strict';
// The members of `process` that concern its user, its mask, its use of the machine, and its program.

const process = require('process');
const { lackingFunction } = require('host/lacking');
const { checkInteger, checkType, codedError, invalidType, invalidValue } = require('host/validate');

/** @typedef {{ user: number, system: number }} Times */

// prettier-ignore
const USAGE_FIELDS = [
  'userCPUTime', 'systemCPUTime', 'maxRSS', 'sharedMemorySize', 'unsharedDataSize', 'unsharedStackSize',
  'minorPageFault', 'majorPageFault', 'swappedOut', 'fsRead', 'fsWrite', 'ipcSent', 'ipcReceived', 'signalsCount',
  'voluntaryContextSwitches', 'involuntaryContextSwitches',
];

/**
 * The native function of that name, which only some systems have.
 * @param {string} name
 * @returns {(...values: any[]) => any}
 */
const onThisSystem = (name) => natives[name] ?? lackingFunction(`process.${name} on this system`);

/**
 * @param {unknown} id
 * @param {string} name
 */
function checkId(id, name) {
  if (typeof id === 'number') checkInteger(id, name, 0, 2 ** 32 - 1);
  else if (typeof id !== 'string') throw invalidType(name, 'one of type number or string', id);
}

/**
 * The number of a user or a group.
 * @param {'User' | 'Group'} kind
 * @param {unknown} id
 * @param {string} name
 */
function toId(kind, id, name = 'id') {
  checkId(id, name);
  const number = typeof id === 'number' ? id : natives[`find${kind}`](id);
  if (number !== undefined) return number;
  throw codedError(Error, 'ERR_UNKNOWN_CREDENTIAL', `${kind} identifier does not exist: ${id}`);
}

/**
 * @param {() => number[]} measure
 * @param {Times | undefined} earlier
 * @returns {Times}
 */
function timesSince(measure, earlier) {
  if (earlier) {
    checkType(earlier, 'prevValue', 'object');
    for (const field of /** @type {const} */ (['user', 'system'])) {
      const time = earlier[field];
      checkType(time, `prevValue.${field}`, 'number');
      if (time >= 0 && time <= Number.MAX_SAFE_INTEGER) continue;
      const message = `The property 'prevValue.${field}' is invalid. Received ${time}`;
      throw codedError(RangeError, 'ERR_INVALID_ARG_VALUE', message);
    }
  }
  const [user, system] = measure();
  return { user: user - (earlier?.user ?? 0), system: system - (earlier?.system ?? 0) };
}

/**
 * A number of this process's control group, or 0 if there is none.
 * @param {string} name
 */
function groupNumber(name) {
  const group = /^0::(.*)/m.exec(natives.report('/proc/self/cgroup'))?.[1] ?? '';
  return Number(natives.report(`/sys/fs/cgroup${group}/${name}`)) || 0;
}

/** @param {unknown} text */
const isPlainText = (text) => typeof text === 'string' && !text.includes('\0');

module.exports = {
  abort: () => natives.abort(),

  availableMemory() {
    const free = Number(/^MemAvailable:\s*(\d+)/m.exec(natives.report('/proc/meminfo'))?.[1] ?? 0) * 1024;
    const limit = groupNumber('memory.max');
    return limit > 0 ? Math.min(free, Math.max(limit - groupNumber('memory.current'), 0)) : free;
  },

  constrainedMemory: () => groupNumber('memory.max'),

  /** @param {Times} [earlier] */
  cpuUsage: (earlier) => timesSince(natives.usage, earlier),

  /**
   * @param {string} execPath
   * @param {string[]} args
   * @param {Record<string, string>} env
   */
  execve(execPath, args = [], env = process.env) {
    checkType(execPath, 'execPath', 'string');
    if (!Array.isArray(args)) throw invalidType('args', 'an instance of Array', args);
    const at = args.findIndex((argument) => !isPlainText(argument));
    if (at >= 0) throw invalidValue(`args[${at}]`, args[at], 'must be a string without null bytes');
    checkType(env, 'env', 'object');
    const entries = Object.entries(env);
    if (!entries.flat().every(isPlainText)) {
      throw invalidValue('env', env, 'must be an object with string keys and values without null bytes');
    }
    const pairs = entries.map((entry) => entry.join('='));
    natives.execve(execPath, args, pairs);
  },

  getgroups: () => onThisSystem('getgroups')(),

  /**
   * @param {string | number} user
   * @param {string | number} extraGroup
   */
  initgroups(user, extraGroup) {
    checkId(user, 'user');
    const group = toId('Group', extraGroup, 'extraGroup');
    onThisSystem('initgroups')(toId('User', user), group);
  },

  resourceUsage() {
    const numbers = natives.usage();
    return Object.fromEntries(USAGE_FIELDS.map((field, at) => [field, numbers[at]]));
  },

  setegid: (/** @type {unknown} */ id) => natives.setegid(toId('Group', id)),
  seteuid: (/** @type {unknown} */ id) => natives.seteuid(toId('User', id)),
  setgid: (/** @type {unknown} */ id) => natives.setgid(toId('Group', id)),
  setuid: (/** @type {unknown} */ id) => natives.setuid(toId('User', id)),

  /** @param {unknown} groups */
  setgroups(groups) {
    if (!Array.isArray(groups)) throw invalidType('groups', 'an instance of Array', groups);
    onThisSystem('setgroups')(groups.map((group, at) => toId('Group', group, `groups[${at}]`)));
  },

  /** @param {Times} [earlier] */
  threadCpuUsage: (earlier) => timesSince(onThisSystem('threadUsage'), earlier),

  /** @param {number | string} [mask] */
  umask(mask) {
    if (mask === undefined) return natives.umask();
    if (typeof mask === 'string' && !/^[0-7]+$/.test(mask)) {
      throw invalidValue('mask', mask, 'must be a 32-bit unsigned integer or an octal string');
    }
    return natives.umask(checkInteger(typeof mask === 'string' ? parseInt(mask, 8) : mask, 'mask', 0, 2 ** 32 - 1));
  },
};
