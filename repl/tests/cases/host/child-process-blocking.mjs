// The three functions that wait for a child.
import { execFileSync, execSync, spawnSync } from 'node:child_process';

const brief = ({ status, signal, stdout, stderr, error }) => [status, signal, `${stdout}`, `${stderr}`, error?.code];

console.log(brief(spawnSync('sh', ['-c', 'echo out; echo err >&2; exit 3'])));
console.log('no shell unasked:', execFileSync('echo', ['$HOME; *', '`id`'], { encoding: 'utf8' }));
console.log('shell:', execSync('echo $((6 * 7)) | cat', { encoding: 'utf8' }));

const large = Buffer.alloc(3_000_000, 'ab');
const both = spawnSync('sh', ['-c', 'head -c 500000 /dev/zero >&2; cat'], { input: large, maxBuffer: Infinity });
console.log('full pipes:', both.stdout.equals(large), both.stderr.length);

console.log(brief(spawnSync('no-such-program')));
console.log(brief(spawnSync('true', { cwd: '/no/such/folder' })));
console.log('PATH is the child’s:', spawnSync('true', { env: { PATH: '/nowhere' } }).error.code);
console.log(brief(spawnSync('sleep', ['60'], { timeout: 20, killSignal: 'SIGKILL' })));
console.log('too much:', spawnSync('cat', ['/dev/zero'], { maxBuffer: 1000 }).error.code);
console.log(
  brief(spawnSync('sh', ['-c', 'echo $0 $PWD $A $B'], { argv0: 'x', cwd: '/', env: { A: 1, B: undefined } })),
);
console.log(spawnSync('sh', ['-c', 'echo 5 >&5'], { stdio: [null, 'ignore', 2, null, null, 'pipe'] }).output);
console.log('SIGPIPE is not ignored:', spawnSync('sh', ['-c', 'kill -PIPE $$; echo alive']).signal);

try {
  execSync('echo bad >&2; exit 4', { stdio: 'pipe' });
} catch (error) {
  console.log(JSON.stringify(error.message), error.status);
}
for (const args of [
  [''],
  ['a\0'],
  ['true', ['\0']],
  ['true', 1],
  ['true', { stdio: 'x' }],
  ['true', { timeout: -1 }],
]) {
  try {
    spawnSync(...args);
  } catch (error) {
    console.log(error.code);
  }
}
