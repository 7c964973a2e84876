// Generates programs, and compares what they log in Espalier and in Node. See docs/testing.md.

import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { readOptions } from './lib/options.js';
import { Random } from './lib/random.js';
import { HAS_USING, program } from './programs/statements.js';
import { cuts, edited, print } from './programs/tree.js';

const HARNESS = fileURLToPath(new URL('programs/harness.cjs', import.meta.url));
const BATCH = 500;
const CUTS_AT_ONCE = 200;
const HANG_SECONDS = 20;
const SHRINK_SECONDS = 120;
const INVALID = '["invalid"]';

const { espalier, seed, first, count, findings } = readOptions({ seed: 1, first: 0, count: 2000, findings: 1 });
const scratch = mkdtempSync(join(tmpdir(), 'espalier-fuzz-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));

/** Runs the harness on a file of programs, and stops it if one of them hangs. Gives its lines, and how it ended. */
async function runHarness(engine, input) {
  const child = spawn(engine, [HARNESS, input], { stdio: ['ignore', 'pipe', 'pipe'] });
  const watchdog = setTimeout(() => child.kill('SIGKILL'), HANG_SECONDS * 1000);
  let [stdout, stderr] = ['', ''];
  child.stdout.setEncoding('utf8').on('data', (text) => {
    stdout += text;
    watchdog.refresh();
  });
  child.stderr.setEncoding('utf8').on('data', (text) => (stderr += text));
  const [status, signal] = await once(child, 'close');
  clearTimeout(watchdog);
  const ending = child.killed ? `hung for ${HANG_SECONDS} s` : `ended with ${signal ?? status}: ${stderr}`;
  return { lines: stdout.split('\n').slice(0, -1), ending };
}

/** The log of each program. One that ends the process gets the cause as its log, and a new process takes the rest. */
async function logsIn(engine, sources, name) {
  const input = join(scratch, name);
  const logs = [];
  while (logs.length < sources.length) {
    writeFileSync(input, JSON.stringify(sources.slice(logs.length)));
    const { lines, ending } = await runHarness(engine, input);
    logs.push(...lines);
    if (logs.length < sources.length) logs.push(JSON.stringify([ending]));
  }
  return logs;
}

async function compare(sources) {
  const runs = [logsIn(process.execPath, sources, 'node.json'), logsIn(espalier, sources, 'espalier.json')];
  const [expected, actual] = await Promise.all(runs);
  return sources.map((source, index) => ({ source, expected: expected[index], actual: actual[index] }));
}

const differs = ({ expected, actual }) => expected !== actual;
const stillDiffers = (outcome) => differs(outcome) && outcome.expected !== INVALID;

/** Tries many cuts singly, then keeps as many of the harmless ones as work together, until no cut is harmless. */
async function shrink(tree) {
  const deadline = Date.now() + SHRINK_SECONDS * 1000;
  const harmlessOf = async (edits) => {
    const outcomes = await compare(edits.map((pairs) => print(tree, new Map(pairs.toReversed()))));
    return edits.filter((_, index) => stillDiffers(outcomes[index]));
  };
  // A fault may spoil the programs that follow it in a process, so what is kept must also differ alone.
  const firstHarmlessAlone = async (edits) => {
    for (const pairs of edits) if ((await harmlessOf([pairs])).length > 0) return pairs;
  };
  for (let start = 0; Date.now() < deadline; ) {
    const some = cuts(tree).slice(start, start + CUTS_AT_ONCE);
    if (some.length === 0) break;
    const harmless = (await harmlessOf(some.map((cut) => [cut]))).flat();
    const runs = await harmlessOf(harmless.map((_, index) => harmless.slice(0, index + 1)));
    const best = await firstHarmlessAlone(runs.toReversed());
    if (best) tree = edited(tree, new Map(best.toReversed()));
    start = best ? 0 : start + CUTS_AT_ONCE;
  }
  return tree;
}

/** `start` is the first program of the batch in which it has failed. */
async function report(index, start, tree) {
  const again = (from) => `again: node fuzz/programs.js --seed ${seed} --first ${from} --count ${index - from + 1}\n`;
  const [alone] = await compare([print(tree)]);
  if (alone.expected === INVALID) {
    return console.log(`FAIL program ${index} is invalid:\n${alone.source}\n  ${again(index)}`);
  }
  if (!differs(alone)) return console.log(`FAIL program ${index}, but only after those before it\n  ${again(start)}`);
  const [{ source, expected, actual }] = await compare([print(await shrink(tree))]);
  const logs = [expected, actual].map((log) => JSON.parse(log));
  const same = logs[0].findIndex((line, at) => line !== logs[1][at]);
  const from = Math.max((same < 0 ? logs[0].length : same) - 2, 0);
  const [inNode, inEspalier] = logs.map((lines) => lines.slice(from, from + 8).join(' | '));
  console.log(`FAIL program ${index}, cut down to:\n${source}`);
  console.log(`  from entry ${from} of the log\n  Node:     ${inNode}\n  Espalier: ${inEspalier}`);
  console.log(`  ${again(index)}`);
}

if (!HAS_USING) console.log(`Node ${process.versions.node} lacks \`using\`, so the programs have none.`);
let [ran, entries, failed] = [0, 0, 0];
while (ran < count && failed < findings) {
  const start = first + ran;
  const trees = Array.from({ length: Math.min(BATCH, count - ran) }, (_, at) => program(new Random(seed, start + at)));
  for (const [at, outcome] of (await compare(trees.map((tree) => print(tree)))).entries()) {
    entries += JSON.parse(outcome.expected).filter((line) => line !== '.').length;
    // A program that Node refuses is a fault of the generator, and would compare nothing.
    const fails = differs(outcome) || outcome.expected === INVALID;
    if (fails && failed++ < findings) await report(start + at, start, trees[at]);
  }
  ran += trees.length;
}
console.log(`programs: ${ran} compared, with ${entries} log entries; ${failed} failed`);
process.exitCode = failed > 0 ? 1 : 0;
