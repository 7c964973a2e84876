// The `stress` mode: each stress case must print `ok` in time, under the peak memory on its first line.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { prepareEngines } from './engines.js';
import { measure } from './measure.js';
import { Failure, pick, read } from './system.js';
import { MEGABYTE, duration, megabytes, publish, table } from './tables.js';

export function stress(options) {
  const folder = join(options.shared, 'cases/stress');
  if (!existsSync(folder)) throw new Failure(`there is no ${folder}. --shared names another folder`);
  const all = readdirSync(folder).filter((file) => file.endsWith('.mjs')).sort().map((file) => {
    const limit = /^.*Peak memory: (\d+) MB/.exec(read(folder, file))?.[1];
    if (!limit) throw new Failure(`the first line of ${file} has no "Peak memory: N MB"`);
    return { name: basename(file, '.mjs'), file: join(folder, file), kind: 'module', output: 'ok\n', limit };
  });
  const chosen = pick(all, options.names);
  const engines = prepareEngines(options, chosen);
  let holds = true;
  const rows = chosen.flatMap((program) => {
    console.error(program.name);
    const results = measure(program, engines, options);
    return engines.map(({ name, label }) => {
      const { time, peak, fault } = results[name];
      const verdict = fault || (peak <= program.limit * MEGABYTE ? 'holds' : 'too large');
      if (name === 'espalier' && verdict !== 'holds') holds = false;
      return [program.name, label, duration(time), megabytes(peak), `${program.limit} MB`, verdict];
    });
  });
  const head = ['case', 'engine', 'time', 'peak', 'limit', 'verdict'];
  publish([table(head, rows), `Each case has ${options.timeout} s.`], options);
  return holds;
}
