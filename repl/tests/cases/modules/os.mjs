// os and tty. Only what is true of every machine is printed.
import os from 'node:os';
import { isatty } from 'node:tty';

console.log([os.EOL, os.devNull], os.platform() === process.platform, `${os.arch}` === process.arch, os.constants.signals.SIGINT);
console.log([os.hostname(), os.type(), os.release(), os.version(), os.machine()].map((text) => text.length > 0), /^[LB]E$/.test(os.endianness()));
console.log(os.freemem() > 0 && os.freemem() <= os.totalmem(), os.uptime() > 0, os.loadavg().map((load) => load >= 0));
console.log(os.cpus().length >= os.availableParallelism(), Object.keys(os.cpus()[0]), Object.keys(os.cpus()[0].times));
console.log(isatty(1), isatty(-1), isatty('1'));
