// The engines: finding or building each, and the command with which it runs a script or a module.
import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Failure, bench, repository, tool, work } from './system.js';

const BOA_VERSION = '0.22';

function build(folder, name) {
  const target = join(folder, 'target');
  tool(folder, 'cargo', 'build', '--release', '--locked', '--target-dir', target);
  return join(target, 'release', name);
}

function findBoa(options) {
  if (options['install-boa']) tool(bench, 'cargo', 'install', `boa_cli@^${BOA_VERSION}`, '--locked', '--root', work);
  return [join(work, 'bin/boa'), 'boa'].find((file) => spawnSync(file, ['--version']).status === 0);
}

// An engine without `module` cannot resolve npm packages, and sits those cases out.
const ENGINES = {
  espalier: { label: 'Espalier', find: () => build(repository, 'espalier'), script: ['--script'], module: [] },
  quickjs: { label: 'QuickJS-ng', find: () => build(join(bench, 'quickjs'), 'quickjs-peer'), script: [] },
  node: {
    label: 'node --jitless',
    find: () => process.execPath,
    script: ['--jitless', join(bench, 'harness/script.cjs')],
    module: ['--jitless'],
  },
  boa: { label: 'Boa', find: findBoa, script: [] },
};

export const ENGINE_NAMES = Object.keys(ENGINES);

/** The chosen engines that can run at least one of `programs`. */
export function prepareEngines(options, programs) {
  const unknown = options.engines?.find((name) => !ENGINE_NAMES.includes(name));
  if (unknown !== undefined) {
    throw new Failure(`there is no engine "${unknown}". There are: ${ENGINE_NAMES.join(', ')}`);
  }
  const engines = ENGINE_NAMES.filter((name) => options.engines?.includes(name) ?? true).flatMap((name) => {
    const engine = ENGINES[name];
    if (!programs.some((program) => engine[program.kind])) return [];
    const binary = options[name] ? resolve(options[name]) : engine.find(options);
    if (options[name] && !existsSync(binary)) throw new Failure(`--${name}: there is no file ${binary}`);
    if (!binary) console.error(`${engine.label} is not installed, and is left out. --install-boa builds it.`);
    const command = ({ kind, file }) => engine[kind] && [binary, ...engine[kind], file];
    return binary ? [{ name, label: engine.label, command }] : [];
  });
  if (engines.length === 0) throw new Failure('none of the chosen engines can run the chosen work');
  return engines;
}
