// The benchmarks' one command. `node bench/run.js --help` tells how to use it.
import { parseArgs } from 'node:util';
import { join, resolve } from 'node:path';
import { ENGINE_NAMES } from './lib/engines.js';
import { Failure, repository } from './lib/system.js';
import { scaling } from './lib/scaling.js';
import { server } from './lib/server.js';
import { generate, speed } from './lib/speed.js';
import { stress } from './lib/stress.js';

const HELP = `Usage: node bench/run.js [MODE] [NAME…] [OPTIONS]

Modes:
  speed      Time and peak memory beside the peers (the default)
  stress     The stress cases, each against its limits
  scaling    Everyday operations at one and at ten times the size
  server     A hello-world server's requests a second, connections and memory, beside Node's
  generate   Only write the scripts of \`speed\` to bench/work/, for profiling

A NAME picks a group (classic, large, kernels, intl, packages, programs, loading, jetstream, startup), or all work
whose name contains it.

Options:
  --runs N          Runs of each program, of which the median counts (default: 5; 3 for scaling; 1 for stress)
  --engines LIST    Some of ${ENGINE_NAMES.join(', ')} (default: all that are there for speed and server, else espalier)
  --espalier FILE   Use this binary, and do not build one; likewise --quickjs FILE and --boa FILE
  --install-boa     Build Boa's shell into bench/work/ first, which takes a while
  --shared DIR      The folder that holds cases/packages, cases/programs and cases/stress (default: repl/tests)
  --jetstream DIR   A checkout of JetStream 3, without which its workloads are left out
  --cpu             Count CPU time, not wall time; steadier on a busy machine
  --timeout SECONDS The limit for one run (default: 120; 10 for stress)
  --requests N      How many the server's memory is watched over; a fifth as many time it (default: 200000)
  --markdown FILE   Also write the tables to a file
  --svg FILE        Write a chart of the speeds

Exit status: 0; 1 if Espalier gave a wrong result, broke a limit or met a cliff; 2 if the work could not be set up.`;

const MODES = { speed, stress, scaling, server, generate };

function wholeNumber(name, text) {
  if (!/^[1-9]\d*$/.test(text)) throw new Failure(`--${name} needs a whole number above 0, not "${text}"`);
  return Number(text);
}

async function main() {
  const texts = [
    'runs', 'engines', 'espalier', 'quickjs', 'boa', 'shared', 'jetstream', 'timeout', 'requests', 'markdown', 'svg',
  ];
  const options = Object.fromEntries([
    ...texts.map((name) => [name, { type: 'string' }]),
    ...['install-boa', 'cpu', 'help'].map((name) => [name, { type: 'boolean' }]),
  ]);
  const { values, positionals } = parseArgs({ options, allowPositionals: true });
  if (values.help) {
    console.log(HELP);
    return true;
  }
  const mode = Object.hasOwn(MODES, positionals[0]) ? positionals.shift() : 'speed';
  return MODES[mode]({
    ...values,
    names: positionals.map((name) => name.toLowerCase()),
    engines: values.engines?.split(',') ?? { stress: ['espalier'], scaling: ['espalier'], generate: ['espalier'] }[mode],
    runs: wholeNumber('runs', values.runs ?? { scaling: '3', stress: '1' }[mode] ?? '5'),
    timeout: wholeNumber('timeout', values.timeout ?? (mode === 'stress' ? '10' : '120')),
    requests: wholeNumber('requests', values.requests ?? '200000'),
    shared: resolve(values.shared ?? join(repository, 'repl/tests')),
    jetstream: values.jetstream === undefined ? undefined : resolve(values.jetstream),
  });
}

try {
  process.exitCode = (await main()) ? 0 : 1;
} catch (error) {
  if (!(error instanceof Failure) && !error.syscall && !error.code?.startsWith('ERR_PARSE_ARGS')) throw error;
  console.error(`error: ${error.message}`);
  process.exitCode = 2;
}
