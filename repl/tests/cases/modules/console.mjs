// The Console class, and the global console's ties to process.stdout.
import imported, { Console } from 'node:console';
import { attempt } from './lib/attempt.mjs';

const stream = (name) => ({ write: (text) => console.log(name, JSON.stringify(text)) });
const own = new Console({ stdout: stream('out'), stderr: stream('err'), ignoreErrors: false, groupIndentation: 4 });
own.group('title');
own.log('%s\nb', 'a');
own.warn({ a: 1 });
own.groupEnd();
own.assert(0, 'with %s', 'values');
own.assert(0);
own.count();
new Console({ stdout: stream('styled'), ignoreErrors: false, colorMode: true, inspectOptions: { depth: 0 } }).error([1, []]);

const lines = [];
const collector = new Console({ stdout: { write: (text) => lines.push(text) }, ignoreErrors: false });
collector.time('t');
collector.timeLog('t', 'extra');
collector.timeEnd('t');
collector.trace('here %d', 1);
console.log(lines.map((line) => line.replace(/[\d.]+m?s/, 'TIME').replace(/\n {4}at [^]*/, ' FRAMES')));

class Loud extends Console { log(text) { super.log(text.toUpperCase()); } }
const { count } = new Loud({ stdout: stream('loud'), ignoreErrors: false });
count('calls');
console.log(imported === console, console instanceof Console, own instanceof Console, String(console));
attempt(() => new Console(), () => new Console({ stdout: stream(), groupIndentation: -1 }), () => console.table([], 1));

const { write } = process.stdout;
let captured = '';
process.stdout.write = (text) => (captured += text);
console.log('through', 'write');
process.stdout.write = write;
console.log([captured]);
