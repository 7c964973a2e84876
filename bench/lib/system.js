// The folders that the benchmarks use, and running the tools that set them up.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const bench = dirname(dirname(fileURLToPath(import.meta.url)));
export const repository = dirname(bench);
export const work = join(bench, 'work');

/** An error whose message is all that the user needs. */
export class Failure extends Error {}

export const read = (...parts) => readFileSync(join(...parts), 'utf8');

/** Writes a file under the work folder, and gives its path. */
export function writeWork(name, text) {
  const file = join(work, name);
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, text);
  return file;
}

/** Runs a tool to its end. Its output goes to standard error, which keeps standard output for the tables. */
export function tool(cwd, command, ...args) {
  const { status, error } = spawnSync(command, args, { cwd, stdio: ['ignore', 2, 2] });
  if (status !== 0) throw new Failure(`\`${[command, ...args].join(' ')}\` failed${error ? `: ${error.message}` : ''}`);
}

/** The items that the user's names pick, or all if there are none. */
export function pick(items, names) {
  const groups = new Set(items.map((item) => item.group));
  const picks = (name, item) => (groups.has(name) ? item.group === name : item.name.toLowerCase().includes(name));
  const stray = names.find((name) => !items.some((item) => picks(name, item)));
  if (stray) throw new Failure(`nothing is named "${stray}". There are: ${items.map((item) => item.name).join(', ')}`);
  return items.filter((item) => names.length === 0 || names.some((name) => picks(name, item)));
}
