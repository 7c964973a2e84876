// The command line that the tools share.

import { accessSync, constants } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';

export function refuse(message) {
  console.error(message);
  process.exit(2);
}

/** Reads `--espalier PATH`, a whole number for each key of `defaults`, and any of the `known` names (all by default). */
export function readOptions(defaults, known = []) {
  const flags = ['espalier', ...Object.keys(defaults)];
  let values, positionals;
  try {
    const options = Object.fromEntries(flags.map((flag) => [flag, { type: 'string' }]));
    ({ values, positionals } = parseArgs({ options, allowPositionals: known.length > 0 }));
  } catch (error) {
    refuse(`${error.message}\nThe options are: ${flags.map((flag) => `--${flag}`).join(' ')}`);
  }
  const espalier = resolve(values.espalier ?? 'target/release/espalier');
  try {
    accessSync(espalier, constants.X_OK);
  } catch {
    refuse(`Cannot run ${espalier}. Build it with \`cargo build --release\`, or name another with --espalier.`);
  }
  const options = { ...defaults, espalier, names: positionals.length > 0 ? positionals : known };
  for (const flag of Object.keys(defaults).filter((flag) => flag in values)) {
    if (!/^\d+$/.test(values[flag])) refuse(`--${flag} takes a whole number, not "${values[flag]}"`);
    options[flag] = Number(values[flag]);
  }
  const unknown = positionals.find((name) => !known.includes(name));
  if (unknown) refuse(`There is no ${unknown}. There are: ${known.join(' ')}`);
  return options;
}
