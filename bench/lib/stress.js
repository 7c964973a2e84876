// The `stress` mode: each shared stress case must print `ok` in time, under the peak memory on its first line.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { prepareEngines } from './engines.js';
import { measure } from './measure.js';
import { Failure, pick, read } from './system.js';
import { MEGABYTE, duration, megabytes, publish, table } from './tables.js';

const SECONDS_ALLOWED = 10;

export function stress(options) {
  const folder = join(options.shared, 'cases/stress');
  if (!existsSync(folder)) throw new Failure(`there is no ${folder}. --shared names another folder`);
  const all = readdirSync(folder).filter((file) => file.endsWith('.mjs')).sort().map((file) => {
    const limit = /^.*Peak memory: (\d+) MB/.exec(read(folder, file))?.[1];
    if (!limit) throw new Failure(`the first line of ${file} has no "Peak memory: N MB"`);
    return { name: basename(file, '.mjs'), file: join(folder, file), kind: 'module', output: 'ok\n', limit };
  });
  const cases = pick(all, options.names);
  const engines = prepareEngines(options, cases);
  let holds = true;
  const rows = cases.flatMap((program) => {
    console.error(program.name);
    const results = measure(program, engines, options);
    return engines.map(({ name, label }) => {
      const { time, peak, fault } = results[name];
      const broken = [fault, time > SECONDS_ALLOWED && 'too slow', peak > program.limit * MEGABYTE && 'too large'];
      const verdict = broken.find(Boolean);
      if (verdict && name === 'espalier') holds = false;
      return [program.name, label, duration(time), megabytes(peak), `${program.limit} MB`, verdict ?? 'holds'];
    });
  });
  const head = ['case', 'engine', 'time', 'peak', 'limit', 'verdict'];
  publish([table(head, rows), `Each case has ${SECONDS_ALLOWED} s.`], options);
  return holds;
}
