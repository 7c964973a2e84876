// The times of a file as instants. The output is what Node's documents describe, for a build with Temporal.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const folder = fs.mkdtempSync(path.join(os.tmpdir(), 'times-'));
fs.utimesSync(folder, 1709564829.25, 1000000000.5);
for (const bigint of [false, true]) {
  const stats = fs.statSync(folder, { bigint });
  console.log(`${stats.atimeInstant} ${stats.mtimeInstant}`, stats.ctimeInstant instanceof Temporal.Instant);
}
fs.rmdirSync(folder);
