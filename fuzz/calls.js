// Calls every built-in function with awkward values, under a time and a heap limit. See docs/testing.md.

import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { readOptions } from './lib/options.js';

const LOOPS = { awkward: 'calls/loop.js', formats: 'calls/formats.js' };
const BATCH = 2000;
const LIMITS = ['--timeout', '2', '--max-heap', '256'];
// The last resort of `--timeout`, for a script that does not answer, gives no place.
const STOPPED_IN_GOOD_ORDER = /reached the (time|heap) limit[^]* at /;

const defaults = { seed: 1, first: 0, count: 20000, huge: 0 };
const { espalier, seed, first, count, huge, names } = readOptions(defaults, Object.keys(LOOPS));

for (const name of names) {
  const loop = fileURLToPath(new URL(LOOPS[name], import.meta.url));
  let [next, stopped, failed] = [first, 0, 0];
  while (next < first + count) {
    const job = { seed, first: next, end: Math.min(next + BATCH, first + count), hugeOneIn: huge };
    const options = { encoding: 'utf8', maxBuffer: 1 << 30, timeout: 60000, killSignal: 'SIGKILL' };
    const { status, signal, stdout, stderr } = spawnSync(espalier, [...LIMITS, loop, JSON.stringify(job)], options);
    const last = stdout.trimEnd().split('\n').at(-1);
    if (!last) throw new Error(`The loop did not start: ${stderr}`);
    next = parseInt(last) + 1;
    if (status === 1 && STOPPED_IN_GOOD_ORDER.test(stderr)) {
      stopped++;
    } else if (status !== 0) {
      failed++;
      console.log(`FAIL call ${last}\n  ended with ${signal ?? status}: ${stderr.trim().slice(0, 300)}`);
      console.log(`  again: node fuzz/calls.js ${name} --seed ${seed} --huge ${huge} --first ${next - 1} --count 1`);
    }
  }
  console.log(`calls, ${name}: ${count} made, ${stopped} stopped by a limit; ${failed} failed`);
  if (failed > 0) process.exitCode = 1;
}
