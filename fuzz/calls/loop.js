// The loop that runs inside Espalier. It writes a line before each call, so that the last one names the culprit.

import { writeSync } from 'node:fs';
import { Random } from '../lib/random.js';
import { builtIns, given, HUGE, OBJECTS, PLAIN } from './values.js';

const { seed, first, end, hugeOneIn } = JSON.parse(process.argv[2]);
const functions = builtIns();
process.on('unhandledRejection', () => {});
process.on('uncaughtException', () => {});

/** The makers of the objects that inherit from each prototype. Most methods refuse all others at once. */
const heirs = new Map();
for (const make of [...PLAIN, ...OBJECTS]) {
  try {
    for (let link = make(); (link = Object.getPrototypeOf(link)); ) heirs.set(link, [...(heirs.get(link) ?? []), make]);
  } catch {}
}

for (let index = first; index < end; index++) {
  const random = new Random(seed, index);
  const { name, holder, callee } = random.pick(functions);
  const any = () => random.pick(hugeOneIn > 0 && random.oneIn(hugeOneIn) ? HUGE : random.oneIn(3) ? OBJECTS : PLAIN);
  const receiver = heirs.has(holder) && !random.oneIn(4) ? random.pick(heirs.get(holder)) : any();
  const makers = [receiver, ...random.some(0, Math.min(callee.length + 2, 4), any)];
  const isNew = /\.[A-Z]\w*$/.test(name) && !random.oneIn(4);
  writeSync(1, `${index} ${isNew ? 'new ' : ''}${name} on ${makers.join(', ').replaceAll('() => ', '')}\n`);
  given.length = 0;
  for (const make of makers) given.push(make());
  try {
    const [self, ...values] = given;
    const result = isNew ? new callee(...values) : callee.apply(/^[A-Z]\w*\.\w+$/.test(name) ? holder : self, values);
    result?.next?.();
  } catch {}
}
process.exit(0);
