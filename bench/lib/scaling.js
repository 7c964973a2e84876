// The `scaling` mode: finds operations whose time grows faster than their job.
import { prepareEngines } from './engines.js';
import { measure } from './measure.js';
import { OPERATIONS } from './operations.js';
import { pick, writeWork } from './system.js';
import { duration, publish, table, times } from './tables.js';
import { EMPTY_PROGRAM } from './workloads.js';

// Ten times the job takes 10 times as long if it is linear and 100 if it is quadratic. Caches account for some more.
const CLIFF = 30;
// Shorter times are mostly noise, and would make any growth look steep.
const SHORTEST_SECONDS = 0.002;

function program({ name, kind = 'script', run, source }, size) {
  const text = source?.(size) ?? `const isRight = (${run})(${size});`;
  const file = `scaling/${name}-${size}.${kind === 'module' ? 'mjs' : 'js'}`;
  return { kind, output: 'ok\n', file: writeWork(file, `${text}\nconsole.log(isRight ? 'ok' : 'wrong');\n`) };
}

export function scaling(options) {
  const operations = pick(OPERATIONS, options.names);
  const engines = prepareEngines(options, [EMPTY_PROGRAM]);
  const startup = measure({ ...EMPTY_PROGRAM, file: EMPTY_PROGRAM.prepare() }, engines, options);
  let isSmooth = true;
  const rows = operations.flatMap((operation) => {
    console.error(operation.name);
    const [small, large] = [1, 10]
      .map((scale) => measure(program(operation, operation.size * scale), engines, options));
    return engines.filter(({ name }) => small[name]).map(({ name, label }) => {
      const [one, ten] = [small, large].map((run) => Math.max(run[name].time - startup[name].time, SHORTEST_SECONDS));
      const fault = small[name].fault ?? large[name].fault;
      const verdict = fault ?? (ten / one > CLIFF ? 'cliff' : undefined);
      if (verdict && name === 'espalier') isSmooth = false;
      const shown = fault ? ['-', '-', '-'] : [duration(one), duration(ten), times(ten / one)];
      return [operation.name, label, `${operation.size}`, ...shown, verdict ?? 'ok'];
    });
  });
  const head = ['operation', 'engine', 'size', 'time', 'at ten times', 'growth', 'verdict'];
  publish([table(head, rows), `Start-up time is taken off. Growth above ${CLIFF}× is a cliff.`], options);
  return isSmooth;
}
