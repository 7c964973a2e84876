// Children that run beside the program.
import { exec, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';

const cat = spawn('cat');
const events = [];
for (const name of ['spawn', 'exit', 'close']) cat.on(name, (...values) => events.push([name, ...values]));
cat.stdin.end('x'.repeat(2_000_000));
const [echoed] = await Promise.all([text(cat.stdout), once(cat, 'close')]);
console.log(echoed.length, events, cat.kill());

const source = spawn('sh', ['-c', 'read go; echo chained']);
const upper = spawn('tr', ['a-z', 'A-Z'], { stdio: [source.stdout, 'pipe', 'inherit'] });
source.stdin.end('\n');
console.log(await text(upper.stdout));

const further = spawn('sh', ['-c', 'read line <&3; echo "$line!" >&3'], {
  stdio: ['ignore', 'ignore', 'ignore', 'pipe'],
});
further.stdio[3].write('three\n');
console.log(await text(further.stdio[3]));

const [missing] = await once(spawn('no-such-program', ['a']), 'error');
console.log(missing.message, missing.code, missing.path, missing.spawnargs);

const sleeper = spawn('sleep', ['60']);
console.log(sleeper.kill('SIGINT'), await once(sleeper, 'exit'));
console.log(await once(spawn('sleep', ['60'], { timeout: 10 }), 'exit'));

const controller = new AbortController();
const aborted = promisify(execFile)('sleep', ['60'], { signal: controller.signal });
controller.abort('enough');
console.log(await aborted.catch((error) => [error.name, error.cause]));

console.log(await promisify(exec)('echo a; echo b >&2'));
console.log(
  await promisify(exec)('echo a; exit 2').catch(({ code, killed, cmd, stdout }) => [code, killed, cmd, stdout]),
);
console.log(await promisify(exec)('echo 123456', { maxBuffer: 3 }).catch(({ code, stdout }) => [code, stdout]));
