// The loop that runs inside Espalier. It writes a line of JSON for each finding, and one on its progress now and then.

import { writeSync } from 'node:fs';
import { Random } from '../lib/random.js';
import { mutate } from './mutate.js';

const MOST_FINDINGS = 20;

const { name, seed, first, count, seconds, traces } = JSON.parse(process.argv[2]);
const target = await import(`./${name}.js`);
const send = (message) => writeSync(1, `${JSON.stringify(message)}\n`);

const start = performance.now();
let [index, accepted, findings, lastSent] = [first, 0, 0, start];

function sendProgress() {
  const { user, system } = process.cpuUsage();
  send({ progress: { next: index, accepted, cpuSeconds: (user + system) / 1e6 } });
  lastSent = performance.now();
}

while (index - first < (count ?? Infinity) && findings < MOST_FINDINGS) {
  const random = new Random(seed, index);
  const input = mutate(random, target);
  if (traces) send({ trying: { index, input } });
  try {
    if (target.check(input, random)) accepted++;
  } catch (error) {
    findings++;
    send({ finding: { index, input, problem: String(error) } });
  }
  index++;
  const now = performance.now();
  if (now - start > (seconds ?? Infinity) * 1000) break;
  if (now - lastSent > 1000) sendProgress();
}
sendProgress();
