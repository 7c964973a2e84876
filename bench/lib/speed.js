// The `speed` mode: every program on every engine, as tables of ratios.
import { writeFileSync } from 'node:fs';
import { chart } from './chart.js';
import { prepareEngines } from './engines.js';
import { measureTogether } from './measure.js';
import { geometricMean, memoryRatio, speedRatio } from './ratios.js';
import { TWINS, summaryTable } from './summary.js';
import { Failure, pick } from './system.js';
import { duration, megabytes, publish, table, times } from './tables.js';
import { workloads } from './workloads.js';

const TITLES = {
  classic: 'Classic Octane',
  large: 'Large Octane',
  kernels: 'Modern kernels',
  intl: 'Intl',
  packages: 'Packages',
  startup: 'Start-up',
};
const LEGEND = "Speed is the peer's time over Espalier's: above 1, Espalier is faster. " +
  "Memory is Espalier's peak over the peer's: below 1, Espalier is smaller.";

function groupTable({ title, rows }, engines) {
  const present = engines.filter(({ name }) => rows.some((row) => row.results[name]));
  const peers = present[0]?.name === 'espalier' ? present.slice(1) : [];
  const show = (ratio) => (Number.isNaN(ratio) ? '-' : times(ratio));
  const ratios = (of) => [speedRatio, memoryRatio].flatMap((ratio) => peers.map(({ name }) => show(of(ratio, name))));
  const absolute = ({ time, peak, fault }) => (fault ? 'failed' : `${duration(time)}, ${megabytes(peak).padStart(8)}`);
  const lines = rows.map((row) => [
    row.name,
    ...present.map(({ name }) => absolute(row.results[name])),
    ...ratios((ratio, peer) => ratio(row, peer)),
  ]);
  if (rows.length > 1 && peers.length > 0) {
    const means = ratios((ratio, peer) => geometricMean(rows.map((row) => ratio(row, peer))));
    lines.push(['geometric mean', ...present.map(() => ''), ...means]);
  }
  const ratioHeads = ['speed', 'memory'].flatMap((what) => peers.map(({ name }) => `${what}/${name}`));
  return table([title, ...present.map(({ label }) => label), ...ratioHeads], lines);
}

export function generate({ shared, names }) {
  for (const program of pick(workloads(shared), names)) console.log(program.prepare());
  return true;
}

export function speed(options) {
  const all = workloads(options.shared);
  const chosen = pick(all, options.names);
  const engines = prepareEngines(options, chosen);
  if (options.svg && (engines.length < 2 || engines[0].name !== 'espalier')) {
    throw new Failure('--svg needs Espalier and at least one peer');
  }
  const waiting = new Set(chosen.filter((program) => engines.some((engine) => engine.command(program))));
  const rows = [];
  for (const first of waiting) {
    const names = TWINS.find((pair) => pair.includes(first.name)) ?? [first.name];
    const programs = [...waiting].filter(({ name }) => names.includes(name));
    const prepared = programs.map((program) => ({ ...program, file: program.prepare() }));
    measureTogether(prepared, engines, options).forEach((results, index) => {
      const shown = Object.entries(results).map(([name, { time, fault }]) => `${name} ${fault ?? duration(time)}`);
      console.error(`${programs[index].name}: ${shown.join(', ')}`);
      rows.push({ ...programs[index], results });
      waiting.delete(programs[index]);
    });
  }
  const groups = Object.entries(TITLES)
    .map(([group, title]) => ({ title, rows: rows.filter((row) => row.group === group) }))
    .filter((group) => group.rows.length > 0);
  const faults = rows.flatMap(({ name, results }) => Object.entries(results)
    .filter(([, { fault }]) => fault)
    .map(([engine, { fault }]) => `- ${name} on ${engine}: ${fault}`));

  const tables = groups.map((group) => groupTable(group, engines));
  publish([...tables, ...summaryTable(rows, all), ...(faults.length > 0 ? [faults.join('\n')] : []), LEGEND], options);
  if (options.svg) writeFileSync(options.svg, chart(groups, engines.slice(1)));
  return rows.every((row) => !row.results.espalier?.fault);
}
