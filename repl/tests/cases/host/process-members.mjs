// Signals, warnings, late handlers and `.env` files.
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const alive = setInterval(() => {}, 1000);
const heard = once(process, 'SIGUSR2');
process.kill(process.pid, 'SIGUSR2');
console.log(
  (await heard)[0],
  process.getActiveResourcesInfo().filter((kind) => kind === 'Timeout'),
);
clearInterval(alive);

const mask = process.umask('027');
console.log(process.umask().toString(8), process.umask(mask).toString(8));

process.removeAllListeners('warning');
process.on('warning', ({ name, code, message }) => console.log(name, code, message));
process.noDeprecation = true;
process.emitWarning('hidden', 'DeprecationWarning');
process.emitWarning('shown', { type: 'Custom', code: 'C1' });

process.on('unhandledRejection', (reason, promise) => setImmediate(() => promise.catch(() => {})));
const late = Promise.reject(new Error('late'));
console.log((await once(process, 'rejectionHandled'))[0] === late);

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'env-'));
process.env.T_KEPT = 'real';
const lines = [
  '# T_NO=1',
  'export T_A = plain # note',
  'T_B="two\\nlines"',
  "T_C='a #",
  "b'",
  'junk',
  'T_KEPT=file',
  'T_D=',
];
fs.writeFileSync(path.join(folder, '.env'), lines.join('\r\n'));
process.loadEnvFile(path.join(folder, '.env'));
fs.rmSync(folder, { recursive: true });
console.log(
  Object.entries(process.env)
    .filter(([name]) => name.startsWith('T_'))
    .sort(),
);

process.stdout.cork();
process.stdout.write('corked text ');
console.log('keeps its place');
process.stdout.uncork();

process.setUncaughtExceptionCaptureCallback((error) => console.log('captured', error.message));
setImmediate(() => {
  throw new Error('thrown');
});
