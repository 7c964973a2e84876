// Tasks on a pool of workers, with shared and transferred memory, a failure and an abort.
import { Piscina } from 'piscina';
import { folderWith } from './lib/scratch.mjs';

const tasks = `export default ({ n, counter }) => (Atomics.add(counter, 0, 1), n * n);
export const sum = (bytes) => bytes.reduce((a, b) => a + b);
export function fail() { throw new RangeError('too heavy'); }
export function spin() { for (;;); }`;
const pool = new Piscina({ filename: `${folderWith({ 'tasks.mjs': tasks })}/tasks.mjs`, maxThreads: 2 });
const counter = new Int32Array(new SharedArrayBuffer(4));
console.log(await Promise.all([1, 2, 3, 4, 5].map((n) => pool.run({ n, counter }))), counter[0]);
const bytes = Uint8Array.of(1, 2, 3);
console.log(await pool.run(bytes, { name: 'sum', transferList: [bytes.buffer] }), bytes.length);
await pool.run(null, { name: 'fail' }).catch((error) => console.log(error instanceof RangeError, error.message));
await pool.run(null, { name: 'spin', signal: AbortSignal.timeout(100) }).catch((error) => console.log(error.name));
await pool.destroy();
