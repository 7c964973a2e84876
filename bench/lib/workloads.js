// The programs whose speed is measured. Each one's `prepare` writes or installs it, and gives its file.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { bench, read, tool, work, writeWork } from './system.js';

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

function packages(shared) {
  const folder = join(shared, 'cases/packages');
  if (!existsSync(folder)) {
    console.error(`There is no ${folder}, so the package cases are left out. --shared names another folder.`);
    return [];
  }
  const copy = join(work, 'packages');
  let isInstalled = false;
  const install = () => {
    for (const entry of readdirSync(folder, { recursive: true }).filter((name) => /\.(mjs|json)$/.test(name))) {
      writeWork(join('packages', entry), read(folder, entry));
    }
    const stamp = join(copy, 'node_modules/.installed-lock');
    if (!existsSync(stamp) || read(stamp) !== read(copy, 'package-lock.json')) {
      tool(copy, 'npm', 'ci', '--ignore-scripts', '--no-audit', '--no-fund');
      cpSync(join(copy, 'package-lock.json'), stamp);
    }
    return true;
  };
  return readdirSync(folder).filter((file) => file.endsWith('.mjs')).sort().map((file) => ({
    group: 'packages',
    name: `npm/${basename(file, '.mjs')}`,
    kind: 'module',
    output: read(folder, file.replace(/mjs$/, 'out')),
    prepare() {
      isInstalled ||= install();
      return join(copy, file);
    },
  }));
}

export function workloads(shared) {
  const octane = OCTANE.map((program) => ({ ...program, prepare: () => octaneScript(program) }));
  const scripts = octane.map((program) => ({ ...program, kind: 'script', output: 'ok\n' }));
  // As modules, the kernels of Intl run only on the engines that have it.
  return [...scripts, ...kernels('kernels', 'script'), ...kernels('intl', 'module'), ...packages(shared), EMPTY_PROGRAM];
}
