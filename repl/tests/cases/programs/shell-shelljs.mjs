// File commands, and `exec`, which starts the running executable on a helper script.
import spawn from 'cross-spawn';
import shell from 'shelljs';
import { folderWith } from './lib/scratch.mjs';

shell.cd(folderWith({ 'src/a.js': 'const VERSION = 0;\n', 'src/b.js': '// todo\n' }));
shell.mkdir('-p', 'out/lib');
shell.cp('-R', 'src/*', 'out/lib');
shell.sed('-i', /VERSION = \d+/, 'VERSION = 7', 'out/lib/a.js');
shell.ln('-s', 'lib/a.js', 'out/main.js');
console.log([...shell.find('out')].sort(), `${shell.cat('out/main.js')}`, `${shell.grep('-l', 'todo', 'src/*.js')}`);
const run = shell.cat('src/b.js').exec('tr a-z A-Z; exit 2', { silent: true });
console.log(run.code, run.stdout);
console.log(spawn.sync('echo', ['$HOME', '*'], { encoding: 'utf8' }).stdout, spawn.sync('no-such-command').error.code);
