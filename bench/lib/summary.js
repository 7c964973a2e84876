// The figures that sum up a run.
import { counts, figures, geometricMean, memoryRatio, speedRatio } from './ratios.js';
import { megabytes, table, times } from './tables.js';

/** Kernels that do the same work in two ways. They are measured in turn, since their times are compared. */
export const TWINS = [
  ['private-fields', 'public-fields'],
  ['private-methods', 'public-methods'],
  ['construct-fields', 'construct-assigned'],
];

/** The table of the figures that `rows` give. `all` is all the work that there is: a mean needs its whole group. */
export function summaryTable(rows, all) {
  const named = (name) => rows.find((row) => row.name === name);
  const members = (group) => all.filter((it) => it.group === group).map((it) => named(it.name));
  const speeds = (group, peer) => members(group).filter((row) => counts(row, peer)).map((row) => speedRatio(row, peer));
  const againstNode = (title, group) => {
    const counted = speeds(group, 'node');
    const share = `${counted.length} of ${members(group).length}`;
    return [`${title}: mean speed of ${share}, against node --jitless`, geometricMean(counted)];
  };
  const againstQuickJs = (title, group) => [
    [`${title}: mean speed, against QuickJS-ng`, geometricMean(speeds(group, 'quickjs'))],
    [`${title}: lowest speed`, Math.min(...speeds(group, 'quickjs'))],
  ];
  const own = (name) => figures(named(name), 'espalier');
  const twins = ([one, other]) => [`${one}: time, against ${other}`, own(one)?.time / own(other)?.time];
  const memory = (name) => [`${name}: peak memory, against QuickJS-ng`, memoryRatio(named(name), 'quickjs')];

  const lines = [
    ...againstQuickJs('Classic Octane', 'classic'),
    ...againstQuickJs('Large Octane', 'large'),
    ...againstQuickJs('Modern kernels', 'kernels'),
    ...TWINS.map(twins),
    againstNode('Packages', 'packages'),
    againstNode('Programs', 'programs'),
    ['tool-tsc: speed, against node --jitless', speedRatio(named('tool-tsc'), 'node')],
    ['require-typescript: time, against node --jitless', 1 / speedRatio(named('require-typescript'), 'node')],
    ['require-typescript: peak memory, against node --jitless', memoryRatio(named('require-typescript'), 'node')],
    againstNode('JetStream start-up', 'jetstream'),
    ['Empty program: time, against QuickJS-ng', 1 / speedRatio(named('empty'), 'quickjs')],
    ['Empty program: peak memory', own('empty')?.peak, megabytes],
    memory('Splay'),
    memory('TypeScript'),
  ].filter(([, value]) => Number.isFinite(value)).map(([what, value, show = times]) => [what, show(value)]);
  return lines.length > 0 ? [table(['Summary', 'measured'], lines)] : [];
}
