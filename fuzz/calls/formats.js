// The loop for Intl and Temporal, whose functions refuse most values that are not made for them. Each call is source text.

import { writeSync } from 'node:fs';
import { Random } from '../lib/random.js';
import { MAKERS, argumentsFor } from './format-values.js';
import { builtIns } from './values.js';

const { seed, first, end } = JSON.parse(process.argv[2]);
const names = builtIns()
  .map(({ name }) => name)
  .filter((name) => /^(Intl|Temporal)\.[\w.]+$|^(Date|Number|BigInt|String)\.prototype\.\w*(ocale|Temporal)/.test(name));

function call(random) {
  const name = random.pick(names);
  const [owner, member] = name.split('.prototype.');
  const list = argumentsFor(random, name).join(', ');
  if (member === undefined) return `${/\.[A-Z]\w*$/.test(name) ? 'new ' : ''}${name}(${list})`;
  // A getter may give a function too, as `format` does.
  return `((it) => (typeof it.${member} === 'function' ? it.${member}(${list}) : it))(${MAKERS[owner](random)})`;
}

for (let index = first; index < end; index++) {
  const source = call(new Random(seed, index));
  writeSync(1, `${index} ${source}\n`);
  const run = new Function(`return ${source}`);
  try {
    const result = run();
    // What was made must also be readable.
    for (const key of ['era', 'dayOfYear', 'weekOfYear', 'daysInYear', 'hoursInDay']) Reflect.get(Object(result), key);
    Array.from(Object(result));
    result?.toLocaleString();
  } catch {}
}
process.exit(0);
