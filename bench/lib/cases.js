// The work that stands on npm packages: the package and program cases, each folder installed in a copy of it.
import { cpSync, existsSync, readdirSync } from 'node:fs';
import { basename, join, sep } from 'node:path';
import { read, tool, work, writeWork } from './system.js';

/** A folder of cases, or nothing if there is none. `install` gives its copy under the work folder. */
function project(shared, name) {
  const folder = join(shared, 'cases', name);
  if (!existsSync(folder)) {
    console.error(`There is no ${folder}, so its cases are left out. --shared names another folder.`);
    return undefined;
  }
  const copy = join(work, name);
  const isSource = (entry) => /\.(mjs|json)$/.test(entry) && !entry.split(sep).includes('node_modules');
  let isInstalled = false;
  const install = () => {
    if (isInstalled) return copy;
    for (const entry of readdirSync(folder, { recursive: true }).filter(isSource)) {
      writeWork(join(name, entry), read(folder, entry));
    }
    const stamp = join(copy, 'node_modules/.installed-lock');
    if (!existsSync(stamp) || read(stamp) !== read(copy, 'package-lock.json')) {
      tool(copy, 'npm', 'ci', '--ignore-scripts', '--omit=optional', '--no-audit', '--no-fund');
      cpSync(join(copy, 'package-lock.json'), stamp);
    }
    isInstalled = true;
    return copy;
  };
  return { name, folder, install };
}

function cases({ name, folder, install }, prefix = '') {
  return readdirSync(folder).filter((file) => file.endsWith('.mjs')).sort().map((file) => ({
    group: name,
    name: prefix + basename(file, '.mjs'),
    kind: 'module',
    output: read(folder, file.replace(/mjs$/, 'out')),
    prepare: () => join(install(), file),
  }));
}

export function packages(shared) {
  const found = project(shared, 'packages');
  return found ? cases(found, 'npm/') : [];
}

/** The program cases, and the loading of the TypeScript compiler that they install. */
export function programs(shared) {
  const found = project(shared, 'programs');
  if (!found) return [];
  const compiler = {
    group: 'loading',
    name: 'require-typescript',
    kind: 'module',
    output: 'function\n',
    prepare() {
      found.install();
      return writeWork('programs/require-typescript.cjs', "console.log(typeof require('typescript').createProgram);\n");
    },
  };
  return [compiler, ...cases(found).map((program) => ({ ...program, mayNeedWebAssembly: true }))];
}
