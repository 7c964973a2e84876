// Generates programs, and compares what they log in Espalier and in Node. See docs/testing.md.

import { spawnSync } from 'node:child_process';
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readOptions } from './lib/options.js';
import { Random } from './lib/random.js';
import { program } from './programs/statements.js';
import { cuts, edited, print } from './programs/tree.js';

const HARNESS = fileURLToPath(new URL('programs/harness.cjs', import.meta.url));
const BATCH = 500;
const CUTS_AT_ONCE = 200;
const HANG_SECONDS = 120;
const INVALID = '["invalid"]';

const { espalier, seed, first, count, findings } = readOptions({ seed: 1, first: 0, count: 2000, findings: 1 });
const scratch = mkdtempSync(join(tmpdir(), 'espalier-fuzz-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** The log of each program. One that ends the process gets the cause as its log, and a new process takes the rest. */
function logsIn(engine, sources) {
  const [input, output] = [join(scratch, 'programs.json'), join(scratch, 'logs')];
  let logs = [];
  while (logs.length < sources.length) {
    writeFileSync(input, JSON.stringify(sources.slice(logs.length)));
    const file = openSync(output, 'w');
    const options = { stdio: ['ignore', file, 'pipe'], timeout: HANG_SECONDS * 1000, killSignal: 'SIGKILL' };
    const { status, signal, stderr } = spawnSync(engine, [HARNESS, input], options);
    closeSync(file);
    logs = logs.concat(readFileSync(output, 'utf8').split('\n').slice(0, -1));
    if (logs.length < sources.length) logs.push(JSON.stringify([`ended with ${signal ?? status}: ${stderr}`]));
  }
  return logs;
}

function compare(sources) {
  const [expected, actual] = [logsIn(process.execPath, sources), logsIn(espalier, sources)];
  return sources.map((source, index) => ({ source, expected: expected[index], actual: actual[index] }));
}

const differs = ({ expected, actual }) => expected !== actual;
const stillDiffers = (outcome) => differs(outcome) && outcome.expected !== INVALID;

/** Tries many cuts singly, then keeps as many of the harmless ones as work together, until no cut is harmless. */
function shrink(tree) {
  const tryEach = (edits) => compare(edits.map((pairs) => print(tree, new Map(pairs.toReversed())))).map(stillDiffers);
  for (let start = 0; ; ) {
    const some = cuts(tree).slice(start, start + CUTS_AT_ONCE);
    if (some.length === 0) return tree;
    const verdicts = tryEach(some.map((cut) => [cut]));
    const harmless = some.filter((_, index) => verdicts[index]);
    const runs = harmless.map((_, index) => harmless.slice(0, index + 1));
    const best = runs[tryEach(runs).lastIndexOf(true)];
    if (best) tree = edited(tree, new Map(best.toReversed()));
    start = best ? 0 : start + CUTS_AT_ONCE;
  }
}

function report(index, tree) {
  const [{ source, expected, actual }] = compare([print(shrink(tree))]);
  const logs = [expected, actual].map((log) => JSON.parse(log));
  const same = logs[0].findIndex((line, at) => line !== logs[1][at]);
  const from = Math.max((same < 0 ? logs[0].length : same) - 2, 0);
  const [inNode, inEspalier] = logs.map((lines) => lines.slice(from, from + 8).join(' | '));
  console.log(`FAIL program ${index}, cut down to:\n${source}`);
  console.log(`  from entry ${from} of the log\n  Node:     ${inNode}\n  Espalier: ${inEspalier}`);
  console.log(`  again: node fuzz/programs.js --seed ${seed} --first ${index} --count 1\n`);
}

let [ran, entries, failed] = [0, 0, 0];
while (ran < count && failed < findings) {
  const start = first + ran;
  const trees = Array.from({ length: Math.min(BATCH, count - ran) }, (_, at) => program(new Random(seed, start + at)));
  compare(trees.map((tree) => print(tree))).forEach((outcome, at) => {
    entries += JSON.parse(outcome.expected).filter((line) => line !== '.').length;
    // A program that Node refuses is a fault of the generator, and would compare nothing.
    if ((differs(outcome) || outcome.expected === INVALID) && failed++ < findings) report(start + at, trees[at]);
  });
  ran += trees.length;
}
console.log(`programs: ${ran} compared, with ${entries} log entries; ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
