// JetStream's workloads, each put together as one script from the checkout that the user names.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { inflateSync } from 'node:zlib';
import { Failure, bench, read, writeWork } from './system.js';

const STARTUP = 'utils/StartupBenchmark.js';
const INSPECTOR_DATA = 'SeaMonster/inspector-json-payload.js.z';

// The workloads of each group. `files`, `preload` and `hasFixedRandom` follow the entry of that name in the checkout's
// JetStreamDriver.js. `rounds` makes it take from half a second to two on `node --jitless`.
const GROUPS = {
  jetstream: [
    {
      name: 'first-inspector-code-load',
      rounds: 8,
      files: ['code-load/code-first-load.js'],
      preload: { inspectorPayloadBlob: 'code-load/inspector-payload-minified.js' },
    },
    { name: 'octane-code-load', rounds: 60, files: ['Octane/code-first-load.js'], hasFixedRandom: true },
    {
      name: 'mobx-startup',
      rounds: 8,
      files: [STARTUP, 'mobx/benchmark.js'],
      preload: { BUNDLE: 'mobx/dist/bundle.es6.min.js' },
    },
    {
      name: 'web-ssr',
      rounds: 6,
      files: [STARTUP, 'web-ssr/benchmark.js'],
      preload: { BUNDLE: 'web-ssr/dist/bundle.min.js' },
    },
    {
      name: 'jsdom-d3-startup',
      rounds: 1,
      files: [STARTUP, 'jsdom-d3-startup/benchmark.js'],
      preload: {
        BUNDLE: 'jsdom-d3-startup/dist/bundle.min.js',
        US_DATA: 'jsdom-d3-startup/data/counties-albers-10m.json',
        AIRPORTS: 'jsdom-d3-startup/data/airports.csv',
      },
    },
    {
      name: 'FlightPlanner',
      rounds: 10,
      files: ['airways.js', 'waypoints.js.z', 'flight_planner.js', 'expectations.js', 'benchmark.js']
        .map((file) => `RexBench/FlightPlanner/${file}`),
    },
    { name: 'json-parse-inspector', rounds: 10, files: [INSPECTOR_DATA, 'SeaMonster/json-parse-inspector.js'] },
    { name: 'json-stringify-inspector', rounds: 10, files: [INSPECTOR_DATA, 'SeaMonster/json-stringify-inspector.js'] },
  ],
};

/** The text of one of a workload's files. Those that end in `.z` are compressed with zlib. */
function source(checkout, workload, path) {
  const file = join(checkout, path);
  if (!existsSync(file)) throw new Failure(`--jetstream: there is no file ${file}, which ${workload} needs`);
  const bytes = readFileSync(file);
  try {
    return (path.endsWith('.z') ? inflateSync(bytes) : bytes).toString();
  } catch (error) {
    throw new Failure(`--jetstream: cannot decompress ${file}: ${error.message}`);
  }
}

const isStrict = (text) => /^(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*["']use strict["']/.test(text);

// One wide character would make an engine hold the whole script in two bytes a character.
const asciiLiteral = (value) => JSON.stringify(value)
  .replace(/[\u0080-\uffff]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);

function script(checkout, { name, rounds, files, preload = {}, hasFixedRandom = false }) {
  const text = (path) => source(checkout, name, path);
  const parts = files.map(text);
  const resources = Object.fromEntries(Object.entries(preload).map(([key, path]) => [key, text(path)]));
  return writeWork(`jetstream/${name.toLowerCase()}.js`, [
    // A file's own directive has no effect in the middle of a script.
    ...(parts.every(isStrict) ? ["'use strict'"] : []),
    read(bench, 'harness/jetstream.js'),
    `const runJetStream = prepareJetStream(${asciiLiteral({ rounds, hasFixedRandom, resources })})`,
    ...parts,
    // Boa's shell prints a script's last value, unless that is undefined.
    'void runJetStream(Benchmark);\n',
  ].join('\n;\n'));
}

export function jetstream(checkout) {
  if (checkout !== undefined && !existsSync(join(checkout, 'JetStreamDriver.js'))) {
    throw new Failure(`--jetstream: ${checkout} is not a checkout of JetStream, since it has no JetStreamDriver.js`);
  }
  return Object.entries(GROUPS).flatMap(([group, entries]) => entries.map((entry) => ({
    group,
    name: entry.name,
    kind: 'script',
    output: 'ok\n',
    whyAbsent: checkout ? undefined : "JetStream's workloads are left out. --jetstream names a checkout of it.",
    prepare: () => script(checkout, entry),
  })));
}
