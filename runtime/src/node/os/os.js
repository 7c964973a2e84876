'use strict';
// The `os` module.

const process = require('process');
const { checkInteger, codedError } = require('host/validate');

const { arch, platform } = process;
const isWindows = platform === 'win32';

function tmpdir() {
  const { TMPDIR, TMP, TEMP, SystemRoot } = process.env;
  const folder = isWindows ? TEMP || TMP || `${SystemRoot}\\temp` : TMPDIR || TMP || TEMP || '/tmp';
  return folder.replace(isWindows ? /(?<=[^:])\\$/ : /(?<=.)\/$/, '');
}

/** The number after `name:` in one of the kernel's reports. */
const field = (report, name) => Number(new RegExp(`^${name}\\s*:\\s*([\\d.]+)`, 'm').exec(report)?.[1] ?? 0);

function cpus() {
  const details = platform === 'linux' ? natives.report('cpuinfo').split('\n\n') : [];
  const loads =
    platform === 'linux' ? natives.report('stat').match(/^cpu\d.*/gm) : Array(natives.parallelism()).fill('');
  return loads.map((load, at) => {
    const [, user = 0, nice = 0, sys = 0, idle = 0, , irq = 0] = load.split(' ').map((ticks) => ticks * 10);
    const model = /^model name\s*: (.*)/m.exec(details[at])?.[1] ?? 'unknown';
    return { model, speed: Math.floor(field(details[at], 'cpu MHz')), times: { user, nice, sys, idle, irq } };
  });
}

function networkInterfaces() {
  const found = {};
  for (const [name, address, netmask, prefixLength, mac, internal, scopeid] of natives.interfaces()) {
    const family = scopeid === undefined ? 'IPv4' : 'IPv6';
    const entry = { address, netmask, family, mac, internal, cidr: `${address}/${prefixLength}` };
    if (!Object.hasOwn(found, name)) found[name] = [];
    found[name].push(scopeid === undefined ? entry : { ...entry, scopeid });
  }
  return found;
}

function exchangePriority(syscall, pid, value) {
  const [failure, result] = natives.priority(pid, value);
  if (failure === 0) return result;
  const [, code, message] = require('host/system_errors')
    .listSystemErrors()
    .find(([number]) => number === failure);
  const error = codedError(
    Error,
    'ERR_SYSTEM_ERROR',
    `A system error occurred: ${syscall} returned ${code} (${message})`,
  );
  Object.defineProperty(error, 'name', { value: 'SystemError', writable: true, configurable: true });
  throw Object.assign(error, { info: { errno: failure, code, message, syscall }, errno: failure, syscall });
}

const checkPid = (pid) => checkInteger(pid, 'pid', -(2 ** 31), 2 ** 31 - 1);

function getPriority(pid = 0) {
  return exchangePriority('uv_os_getpriority', checkPid(pid));
}

function setPriority(pid, value) {
  if (value === undefined) [pid, value] = [0, pid];
  exchangePriority('uv_os_setpriority', checkPid(pid), checkInteger(value, 'priority', -20, 19));
}

const functions = {
  arch: () => arch,
  availableParallelism: () => natives.parallelism(),
  cpus,
  endianness: () => (new Uint8Array(Uint16Array.of(1).buffer)[0] === 1 ? 'LE' : 'BE'),
  freemem: () => field(natives.report('meminfo'), 'MemAvailable') * 1024,
  homedir: () => process.env[isWindows ? 'USERPROFILE' : 'HOME'] || natives.user()[3],
  hostname: () => natives.system()[1],
  loadavg: () => natives.report('loadavg').split(' ', 3).map(Number),
  machine: () => natives.system()[4],
  platform: () => platform,
  release: () => natives.system()[2],
  tmpdir,
  totalmem: () => field(natives.report('meminfo'), 'MemTotal') * 1024,
  type: () => natives.system()[0],
  uptime: () => parseFloat(natives.report('uptime')),
  userInfo(options) {
    const [uid, gid, ...texts] = natives.user();
    const encoding = options?.encoding;
    const encode = (text) => {
      const bytes = require('buffer').Buffer.from(text);
      return encoding === 'buffer' ? bytes : bytes.toString(encoding);
    };
    const [username, homedir, shell] = encoding ? texts.map(encode) : texts;
    return { __proto__: null, uid, gid, username, homedir, shell };
  },
  version: () => natives.system()[3],
};

// Old scripts write `${os.platform}` and get what it returns.
for (const get of Object.values(functions)) Object.defineProperty(get, Symbol.toPrimitive, { value: () => get() });

module.exports = {
  ...functions,
  getPriority,
  networkInterfaces,
  setPriority,
};

const [dlopen, errno, signals] = natives.constants();
const priority = {
  __proto__: null,
  PRIORITY_LOW: 19,
  PRIORITY_BELOW_NORMAL: 10,
  PRIORITY_NORMAL: 0,
  PRIORITY_ABOVE_NORMAL: -7,
  PRIORITY_HIGH: -14,
  PRIORITY_HIGHEST: -20,
};
const constants = { __proto__: null, UV_UDP_REUSEADDR: 4, dlopen, errno, signals: Object.freeze(signals), priority };

Object.defineProperties(module.exports, {
  constants: { value: constants, enumerable: true },
  EOL: { value: isWindows ? '\r\n' : '\n', enumerable: true, configurable: true },
  devNull: { value: isWindows ? '\\\\.\\nul' : '/dev/null', enumerable: true, configurable: true },
});
