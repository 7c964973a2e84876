// The project's goals for speed and memory, and how a run stands against them.
import { figures, geometricMean, memoryRatio, speedRatio } from './ratios.js';
import { MEGABYTE, megabytes, table, times } from './tables.js';

/** Kernels that do the same work in two ways. They are measured in turn, since their times are compared. */
export const TWINS = [
  ['private-fields', 'public-fields'],
  ['private-methods', 'public-methods'],
  ['construct-fields', 'construct-assigned'],
];

/** The table of the goals that `rows` bear on. `all` is all the work that there is: a mean needs its whole group. */
export function targetTable(rows, all) {
  const named = (name) => rows.find((row) => row.name === name);
  const speeds = (group, peer) => all.filter((it) => it.group === group).map((it) => speedRatio(named(it.name), peer));
  const atLeast = (what, value, least) => [what, value, times(value), `at least ${times(least)}`, value >= least];
  const atMost = (what, value, most) => [what, value, times(value), `at most ${times(most)}`, value <= most];
  const beatsQuickJs = (title, group, mean) => {
    const ratios = speeds(group, 'quickjs');
    return [
      atLeast(`${title}: mean speed, against QuickJS-ng`, geometricMean(ratios), mean),
      atLeast(`${title}: lowest speed`, Math.min(...ratios), 1),
    ];
  };
  const own = (name) => figures(named(name), 'espalier');
  const twins = ([one, other]) => atMost(`${one}: time, against ${other}`, own(one)?.time / own(other)?.time, 1.1);
  const memory = (name) => atMost(`${name}: peak memory, against QuickJS-ng`, memoryRatio(named(name), 'quickjs'), 2);
  const emptyPeak = own('empty')?.peak ?? NaN;

  const goals = [
    ...beatsQuickJs('Classic Octane', 'classic', 1.65),
    ...beatsQuickJs('Large Octane', 'large', 1.45),
    ...beatsQuickJs('Modern kernels', 'kernels', 1.65),
    ...TWINS.map(twins),
    atLeast('Packages: mean speed, against node --jitless', geometricMean(speeds('packages', 'node')), 0.7),
    atMost('Empty program: time, against QuickJS-ng', 1 / speedRatio(named('empty'), 'quickjs'), 1.5),
    ['Empty program: peak memory', emptyPeak, megabytes(emptyPeak), 'under 10 MB', emptyPeak < 10 * MEGABYTE],
    memory('Splay'),
    memory('TypeScript'),
  ].filter(([, value]) => Number.isFinite(value));
  const lines = goals.map(([what, , shown, goal, isMet]) => [what, shown, goal, isMet ? 'met' : 'short']);
  return lines.length > 0 ? [table(['goal', 'measured', 'target', 'verdict'], lines)] : [];
}
