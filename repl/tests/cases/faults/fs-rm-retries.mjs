// `rm` checks its options for trying again, and does not wait after a failure that cannot pass.
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';

const root = fs.mkdtempSync(path.join(os.tmpdir(), 'case-'));
const attempt = (target, options) =>
  fs.promises.rm(target, { recursive: true, ...options }).then(() => 'removed', (error) => error.code);
console.log(await attempt(root, { maxRetries: -1 }), await attempt(root, { retryDelay: 'soon' }));
console.log(await attempt(path.join(root, 'missing'), { maxRetries: 1000, retryDelay: 1e6 }));
console.log(await attempt(root, { maxRetries: 3, retryDelay: 1 }), fs.existsSync(root));
