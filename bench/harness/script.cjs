// Lets Node run a file as a classic global script, as the other engines do, and not as a CommonJS module.
const filename = process.argv[2];
require('node:vm').runInThisContext(require('node:fs').readFileSync(filename, 'utf8'), { filename });
