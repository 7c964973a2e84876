// The `stress` mode: each stress case must print `ok` in time, under the peak memory on its first line.
import { existsSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { prepareEngines } from './engines.js';
import { measure } from './measure.js';
import { Failure, pick, read } from './system.js';
import { MEGABYTE, duration, megabytes, publish, table } from './tables.js';

const TOO_LARGE = 'too-large.json';

/** Whether a run is as expected, and why. `cause` says why the case is known to need more memory than its limit. */
function judge({ peak, fault }, limit, cause) {
  if (fault) return { isExpected: false, verdict: fault };
  const fits = peak <= limit * MEGABYTE;
  if (!cause) return { isExpected: fits, verdict: fits ? 'holds' : 'too large' };
  const verdict = fits ? `holds, so take it out of ${TOO_LARGE}` : `known to be too large: ${cause}`;
  return { isExpected: !fits, verdict };
}

export function stress(options) {
  const folder = join(options.shared, 'cases/stress');
  if (!existsSync(folder)) throw new Failure(`there is no ${folder}. --shared names another folder`);
  const causes = existsSync(join(folder, TOO_LARGE)) ? JSON.parse(read(folder, TOO_LARGE)) : {};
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
      const { time, peak } = results[name];
      const isOurs = name === 'espalier';
      const { isExpected, verdict } = judge(results[name], program.limit, isOurs && causes[program.name]);
      if (isOurs && !isExpected) holds = false;
      return [program.name, label, duration(time), megabytes(peak), `${program.limit} MB`, verdict];
    });
  });
  const head = ['case', 'engine', 'time', 'peak', 'limit', 'verdict'];
  publish([table(head, rows), `Each case has ${options.timeout} s.`], options);
  return holds;
}
