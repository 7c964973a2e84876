// Quoting, pipes, failures and a time-out in a shell script.
import { $, cd, fs, glob, within } from 'zx';
import { folderWith } from './lib/scratch.mjs';

cd(folderWith({ 'a b.txt': 'pear\napple\npear\n' }));
const odd = 'a b.txt';
console.log(await $`cat ${odd}`.pipe($`sort -u`).lines());
console.log((await $`printf %s ${'$(echo no); "still" text'}`).stdout, $.sync`echo blocking`.text());
console.log((await $({ input: 'fig' })`tr a-z A-Z`).stdout);
const failed = await $`echo oops >&2; exit 3`.quiet().nothrow();
console.log(failed.exitCode, failed.stderr, (await $({ nothrow: true, timeout: '100ms' })`exec sleep 20`).signal);
await within(async () => {
  $.env = { ...process.env, FRUIT: 'plum' };
  await $`echo $FRUIT`.pipe(fs.createWriteStream('out.txt'));
});
console.log(await glob('*.txt').then((names) => names.sort()), await fs.readFile('out.txt', 'utf8'), $.env.FRUIT);
