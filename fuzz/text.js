// Runs the mutation targets for the code that reads text, all at once. See docs/testing.md.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { readOptions } from './lib/options.js';

const LOOP = fileURLToPath(new URL('text/loop.js', import.meta.url));
const HANG_SECONDS = 120;

const defaults = { seed: 1, first: 0, count: null, seconds: null };
const { espalier, names, ...range } = readOptions(defaults, ['source', 'regexp', 'json', 'date']);
if (range.seconds === null) range.count ??= 20000;

/** Runs the loop to its end, and gives the last message of each kind, and how it died if it did. */
async function runLoop(job, onFinding) {
  const child = spawn(espalier, [LOOP, JSON.stringify(job)], { stdio: ['ignore', 'pipe', 'inherit'] });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_SECONDS * 1000);
  const last = { progress: { next: job.first, accepted: 0, cpuSeconds: 0 } };
  createInterface({ input: child.stdout }).on('line', (line) => {
    watchdog.refresh();
    const message = JSON.parse(line);
    if (message.finding) onFinding(message.finding);
    Object.assign(last, message);
  });
  const [status, signal] = await once(child, 'close');
  clearTimeout(watchdog);
  if (child.killed) return { ...last, death: `no progress for ${HANG_SECONDS} s` };
  return { ...last, death: status !== 0 && `the process ended with ${signal ?? `status ${status}`}` };
}

async function fuzz(name) {
  const report = ({ index, input, problem }) => {
    process.exitCode = 1;
    console.log(`FAIL ${name}: ${problem}\n  input: ${JSON.stringify(input)}`);
    console.log(`  again: node fuzz/text.js ${name} --seed ${range.seed} --first ${index} --count 1`);
  };
  const { progress, death } = await runLoop({ name, ...range }, report);
  if (death) {
    const again = { name, seed: range.seed, first: progress.next, seconds: HANG_SECONDS, traces: true };
    const traced = await runLoop(again, () => {});
    if (traced.death && traced.trying) report({ ...traced.trying, problem: traced.death });
    else console.log(`FAIL ${name}: ${death} after input ${progress.next}, and no one input is to blame`);
    process.exitCode = 1;
  }
  const { next, accepted, cpuSeconds } = progress;
  console.log(`${name}: ${next - range.first} inputs, ${accepted} of them valid, ${cpuSeconds.toFixed(1)} s of CPU`);
}

await Promise.all(names.map(fuzz));
