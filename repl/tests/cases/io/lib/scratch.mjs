// Moves into an empty folder, which is removed at exit.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';

const folder = mkdtempSync(`${tmpdir()}/espalier-`);
process.chdir(folder);
process.on('exit', () => rmSync(folder, { recursive: true }));
