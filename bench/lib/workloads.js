// The programs whose speed is measured. Each one's `prepare` writes or installs it, and gives its file.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { packages, programs } from './cases.js';
import { jetstream } from './jetstream.js';
import { Failure, bench, pick, read, tool, writeWork } from './system.js';

// The counts are one for each benchmark in a program, and make it take about a second on QuickJS-ng
// where one round is not already longer.
const OCTANE = [
  { group: 'classic', name: 'Richards', files: ['richards'], iterations: [130] },
  { group: 'classic', name: 'DeltaBlue', files: ['deltablue'], iterations: [60] },
  { group: 'classic', name: 'Crypto', files: ['crypto'], iterations: [35, 2] },
  { group: 'classic', name: 'RayTrace', files: ['raytrace'], iterations: [12] },
  { group: 'classic', name: 'EarleyBoyer', files: ['earley-boyer'], iterations: [25, 2] },
  { group: 'classic', name: 'RegExp', files: ['regexp'], iterations: [1] },
  { group: 'classic', name: 'Splay', files: ['splay'], iterations: [100] },
  // It checks its fifteenth frame.
  { group: 'classic', name: 'NavierStokes', files: ['navier-stokes'], iterations: [15] },
  { group: 'large', name: 'Box2D', files: ['box2d'], iterations: [3], check: 'checkBox2D' },
  { group: 'large', name: 'Gameboy', files: ['gbemu-part1', 'gbemu-part2'], iterations: [2] },
  { group: 'large', name: 'PdfJS', files: ['pdfjs'], iterations: [2] },
  {
    group: 'large',
    name: 'TypeScript',
    files: ['typescript', 'typescript-input', 'typescript-compiler'],
    iterations: [1],
  },
];

export const EMPTY_PROGRAM = {
  group: 'startup',
  name: 'empty',
  kind: 'script',
  output: '',
  // It is so short that it needs, and can afford, many more runs.
  repeat: 10,
  prepare: () => writeWork('empty.js', ''),
};

function octaneScript({ name, files, iterations, check }) {
  const sources = join(bench, 'node_modules/benchmark-octane/lib/octane');
  if (!existsSync(sources)) tool(bench, 'npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
  const parts = ['base', ...files].map((file) => read(sources, `${file}.js`));
  const start = `runOctane([${iterations}]${check ? `, ${check}` : ''});\n`;
  return writeWork(`octane/${name.toLowerCase()}.js`, [...parts, read(bench, 'harness/octane.js'), start].join('\n'));
}

/** The group of the kernels in the folder of that name. */
function kernels(group, kind) {
  const extension = kind === 'module' ? 'mjs' : 'js';
  return readdirSync(join(bench, group)).sort().map((file) => {
    const name = basename(file, '.js');
    // Boa's shell prints a script's last value, unless that is undefined.
    const text = () => `${read(bench, 'harness/kernel.js')}\n${read(bench, group, file)}void 0;\n`;
    return { group, name, kind, output: 'ok\n', prepare: () => writeWork(`${group}/${name}.${extension}`, text()) };
  });
}

export function workloads(options) {
  const octane = OCTANE.map((program) => ({ ...program, prepare: () => octaneScript(program) }));
  return [
    ...octane.map((program) => ({ ...program, kind: 'script', output: 'ok\n' })),
    ...kernels('kernels', 'script'),
    // As modules, the kernels of Intl run only on the engines that have it.
    ...kernels('intl', 'module'),
    ...packages(options.shared),
    ...programs(options.shared),
    ...jetstream(options.jetstream),
    EMPTY_PROGRAM,
  ];
}

/** The work that the user's names pick, less that which says why it is absent. */
export function choose(all, names) {
  const picked = pick(all, names);
  const reasons = [...new Set(picked.flatMap(({ whyAbsent }) => whyAbsent ?? []))];
  const chosen = picked.filter(({ whyAbsent }) => !whyAbsent);
  if (chosen.length === 0) throw new Failure(`there is nothing to run: ${reasons.join(' ')}`);
  for (const reason of reasons) console.error(reason);
  return chosen;
}
