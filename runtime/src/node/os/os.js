'use strict';
// The `os` module.

const process = require('process');

const { arch, platform } = process;
const isWindows = platform === 'win32';

function tmpdir() {
  const { TMPDIR, TMP, TEMP, SystemRoot } = process.env;
  const folder = isWindows ? TEMP || TMP || `${SystemRoot}\\temp` : TMPDIR || TMP || TEMP || '/tmp';
  return folder.replace(/(?<=[^:])[\\/]$/, '');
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
  userInfo() {
    const [uid, gid, username, homedir, shell] = natives.user();
    return { __proto__: null, uid, gid, username, homedir, shell };
  },
  version: () => natives.system()[3],
};

// Old scripts write `${os.platform}` and get what it returns.
for (const get of Object.values(functions)) Object.defineProperty(get, Symbol.toPrimitive, { value: () => get() });

module.exports = {
  ...functions,
  constants: { signals: Object.freeze(Object.assign({ __proto__: null }, natives.signals())) },
  EOL: isWindows ? '\r\n' : '\n',
  devNull: isWindows ? '\\\\.\\nul' : '/dev/null',
};
