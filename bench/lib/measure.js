// Measuring whole processes: time, peak memory, and whether the output is right.
import { spawnSync } from 'node:child_process';
import { mkdirSync } from 'node:fs';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { Failure, bench, tool, work } from './system.js';

let launcher;

function buildLauncher() {
  mkdirSync(work, { recursive: true });
  tool(bench, process.env.CC ?? 'cc', '-O1', '-o', join(work, 'measure'), 'harness/measure.c');
  return join(work, 'measure');
}

function runOnce(command, program, { timeout, cpu }) {
  launcher ??= buildLauncher();
  const settings = { cwd: dirname(program.file), stdio: ['ignore', 'pipe', 'pipe', 'pipe'], encoding: 'utf8' };
  // The expected output of the cases is that of en-US.
  const env = { ...process.env, LC_ALL: 'C' };
  const { output, error } = spawnSync(launcher, [`${timeout}`, ...command], { ...settings, env, maxBuffer: 1 << 28 });
  if (error || !output[3]) throw new Failure(`cannot run ${command.join(' ')}: ${error?.message ?? output[2]}`);
  const [, stdout, stderr, figures] = output;
  const [wallTime, cpuTime, peak, status, signal] = figures.split(' ').map(Number);
  const gist = (text) => (text.match(/^.*(Error|panicked).*/m)?.[0] ?? text.trim().split('\n')[0]).slice(0, 160);
  let fault;
  if (signal === constants.signals.SIGALRM) fault = `timed out after ${timeout} s`;
  else if (signal) fault = `ended by signal ${signal}`;
  else if (status) fault = `exit status ${status}: ${gist(stderr)}`;
  else if (stdout !== program.output) fault = `wrong output: ${gist(stdout)}`;
  return { time: cpu ? cpuTime : wallTime, peak, fault };
}

/** Whether a program that failed on `node --jitless` is right without that flag, which takes WebAssembly away. */
export const runsOnPlainNode = (program, options) => !runOnce([process.execPath, program.file], program, options).fault;

export function median(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/**
 * Runs programs on the engines in turn, so that a slow spell of the machine falls on all of them alike. For each program,
 * it gives `{ time, peak, fault }` under the name of each engine that can run it. An engine stops at its first fault.
 */
export function measureTogether(programs, engines, options) {
  const runners = engines.flatMap((engine) => programs
    .filter((program) => engine.command(program))
    .map((program) => ({ engine, program, runs: [] })));
  for (let round = 0; round < options.runs * (programs[0].repeat ?? 1); round++) {
    for (const { engine, program, runs } of runners) {
      if (!runs.at(-1)?.fault) runs.push(runOnce(engine.command(program), program, options));
    }
  }
  const summary = ({ engine, runs }) => {
    const [time, peak] = ['time', 'peak'].map((figure) => median(runs.map((run) => run[figure])));
    return [engine.name, { time, peak, fault: runs.at(-1).fault }];
  };
  return programs.map((program) => Object.fromEntries(runners.filter((it) => it.program === program).map(summary)));
}

export const measure = (program, engines, options) => measureTogether([program], engines, options)[0];
