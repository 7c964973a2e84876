// The `speed` mode: every program on every engine, as tables of ratios.
import { writeFileSync } from 'node:fs';
import { chart } from './chart.js';
import { prepareEngines } from './engines.js';
import { measureTogether, runsOnPlainNode } from './measure.js';
import { counts, geometricMean, memoryRatio, speedRatio } from './ratios.js';
import { TWINS, summaryTable } from './summary.js';
import { Failure } from './system.js';
import { duration, megabytes, publish, table, times } from './tables.js';
import { choose, workloads } from './workloads.js';

const TITLES = {
  classic: 'Classic Octane',
  large: 'Large Octane',
  kernels: 'Modern kernels',
  intl: 'Intl',
  packages: 'Packages',
  programs: 'Programs',
  loading: 'Loading a compiler',
  jetstream: 'JetStream start-up',
  startup: 'Start-up',
};
const LEGEND = "Speed is the peer's time over Espalier's: above 1, Espalier is faster. " +
  "Memory is Espalier's peak over the peer's: below 1, Espalier is smaller.";

function groupTable({ title, rows }, engines) {
  const present = engines.filter(({ name }) => rows.some((row) => row.results[name]));
  const peers = present[0]?.name === 'espalier' ? present.slice(1) : [];
  const show = (ratio) => (Number.isNaN(ratio) ? '-' : times(ratio));
  const ratios = (of) => [speedRatio, memoryRatio].flatMap((ratio) => peers.map(({ name }) => show(of(ratio, name))));
  const absolute = ({ time, peak, fault, isUnable }) => {
    if (fault) return isUnable ? '-' : 'failed';
    return `${duration(time)}, ${megabytes(peak).padStart(8)}`;
  };
  const lines = rows.map((row) => [
    row.name,
    ...present.map(({ name }) => absolute(row.results[name])),
    ...ratios((ratio, peer) => ratio(row, peer)),
  ]);
  if (rows.length > 1 && peers.length > 0) {
    const counted = (peer) => rows.filter((row) => counts(row, peer));
    const means = ratios((ratio, peer) => geometricMean(counted(peer).map((row) => ratio(row, peer))));
    lines.push(['geometric mean', ...present.map(() => ''), ...means]);
  }
  const ratioHeads = ['speed', 'memory'].flatMap((what) => peers.map(({ name }) => `${what}/${name}`));
  return table([title, ...present.map(({ label }) => label), ...ratioHeads], lines);
}

/** The notes under the tables: what Node is not able to run, and what went wrong. */
function notes(rows) {
  const unable = rows.filter(({ results }) => results.node?.isUnable).map(({ name }) => name);
  const faults = rows.flatMap(({ name, results }) => Object.entries(results)
    .filter(([, { fault, isUnable }]) => fault && !isUnable)
    .map(([engine, { fault }]) => `- ${name} on ${engine}: ${fault}`));
  const leftOut = 'Left out of the means, since they run on Node but not with --jitless, which lacks WebAssembly';
  return [unable.length > 0 && `${leftOut}: ${unable.join(', ')}.`, faults.join('\n')].filter(Boolean);
}

export function generate(options) {
  for (const program of choose(workloads(options), options.names)) console.log(program.prepare());
  return true;
}

export function speed(options) {
  const all = workloads(options);
  const chosen = choose(all, options.names);
  const engines = prepareEngines(options, chosen);
  if (options.svg && (engines.length < 2 || engines[0].name !== 'espalier')) {
    throw new Failure('--svg needs Espalier and at least one peer');
  }
  const runnable = chosen.filter((program) => engines.some((engine) => engine.command(program)));
  // All is prepared first, so that a missing file does not end a long run half-way.
  const waiting = new Set(runnable.map((program) => ({ ...program, file: program.prepare() })));
  const rows = [];
  for (const first of waiting) {
    const names = TWINS.find((pair) => pair.includes(first.name)) ?? [first.name];
    const programs = [...waiting].filter(({ name }) => names.includes(name));
    measureTogether(programs, engines, options).forEach((results, index) => {
      const program = programs[index];
      if (program.mayNeedWebAssembly && results.node?.fault) results.node.isUnable = runsOnPlainNode(program, options);
      const shown = Object.entries(results).map(([name, { time, fault }]) => `${name} ${fault ?? duration(time)}`);
      console.error(`${program.name}: ${shown.join(', ')}`);
      rows.push({ ...program, results });
      waiting.delete(program);
    });
  }
  const groups = Object.entries(TITLES)
    .map(([group, title]) => ({ title, rows: rows.filter((row) => row.group === group) }))
    .filter((group) => group.rows.length > 0);
  const tables = groups.map((group) => groupTable(group, engines));
  publish([...tables, ...summaryTable(rows, all), ...notes(rows), LEGEND], options);
  if (options.svg) writeFileSync(options.svg, chart(groups, engines.slice(1)));
  return rows.every((row) => !row.results.espalier?.fault);
}
