// The eslint command reads a configuration, reports on a folder, and mends what it can.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { folderWith } from './lib/scratch.mjs';

const cwd = folderWith({
  'eslint.config.mjs': "export default [{ rules: { 'no-unused-vars': 'error', 'prefer-const': 'warn', eqeqeq: 'error' } }];",
  'src/cart.js': 'let total = 1;\nconst unused = 2;\nexport const isOne = total == 1;\n',
  'src/broken.js': 'export const = 1;\n',
});
const command = fileURLToPath(new URL('node_modules/eslint/bin/eslint.js', import.meta.url));
const env = { ...process.env, NO_COLOR: '1' };
const run = spawnSync(process.execPath, [command, '--fix', 'src'], { cwd, env, encoding: 'utf8' });
console.log(run.status, run.stdout.replaceAll(cwd, '.'), run.stderr);
console.log(fs.readFileSync(`${cwd}/src/cart.js`, 'utf8'));
