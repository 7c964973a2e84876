// `registerHooks` reaches both `require` and `import`.
import fs from 'node:fs';
import { createRequire, registerHooks } from 'node:module';
import os from 'node:os';
import path from 'node:path';
import { pathToFileURL } from 'node:url';

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'case-')));
process.on('exit', () => fs.rmSync(root, { recursive: true }));
function put(name, text) {
  const file = path.join(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
  return file;
}
const require = createRequire(put('user.js', ''));
async function under(label, hooks, work) {
  const registered = hooks.map(registerHooks);
  console.log(label, await Promise.try(work).catch((error) => error.code));
  for (const entry of registered) entry.deregister();
}

const replacing = (from, to) => ({
  load(url, context, next) {
    const loaded = next(url, context);
    return { ...loaded, source: `${loaded.source}`.replace(from, to) };
  },
});
await under('the newest is outermost', [replacing('one', 'two'), replacing('two', 'three')], async () => [
  require(put('a.cjs', 'module.exports = "one"')),
  require(put('a.json', '["one"]')),
  (await import(put('a.mjs', 'export default "one"'))).default,
  (await import(put('b.cjs', 'exports.one = 1'))).three,
]);
console.log('deregistered', require(put('c.cjs', 'module.exports = "one"')));

const virtual = {
  resolve: (specifier, context, next) =>
    specifier.startsWith('virtual:') ? { url: specifier, shortCircuit: true } : next(specifier, context),
  load(url, context, next) {
    if (url === 'virtual:esm')
      return { format: 'module', source: 'export default import.meta.url', shortCircuit: true };
    if (url === 'virtual:cjs') return { format: 'commonjs', source: Buffer.from('exports.a = 1'), shortCircuit: true };
    return next(url, context);
  },
};
await under('virtual', [virtual], async () => [
  (await import('virtual:esm')).default,
  require('virtual:cjs'),
  import.meta.resolve('virtual:other'),
  (await import('node:path')).sep,
  require('path').sep,
]);

put('node_modules/dual/package.json', '{"exports": {"own": "./own.js", "default": "./usual.js"}}');
put('node_modules/dual/own.js', 'module.exports = "own"');
put('node_modules/dual/usual.js', 'module.exports = "usual"');
const parents = [];
const conditional = {
  resolve(specifier, context, next) {
    if (specifier === 'dual') parents.push(path.basename(context.parentURL));
    return next(specifier, { conditions: ['own', ...context.conditions] });
  },
};
await under('conditions', [conditional], async () => [
  require('dual'),
  (await import(put('dual.mjs', 'export { default } from "dual"'))).default,
  parents,
]);

const target = pathToFileURL(put('fake-os.cjs', 'module.exports = "fake"')).href;
const redirecting = { resolve: (name, _, next) => (name === 'os' ? { url: target, shortCircuit: true } : next(name)) };
await under('a built-in', [redirecting], async () => [require('os'), (await import('os')).default]);

const text = {
  load: (url, context, next) =>
    url.endsWith('.txt') ? { format: 'module', source: 'export default 4', shortCircuit: true } : next(url, context),
};
await under('a new kind', [text], async () => (await import(put('a.txt', ''))).default);
await under('an unknown kind', [text], () => import(put('a.css', '')));
await under('missing', [text, conditional], () => import('./absent.mjs'));
await under('no shortCircuit', [{ resolve: () => ({ url: target }) }], () => require('any'));
await under('no source', [{ load: () => ({ format: 'module', shortCircuit: true }) }], () => import(put('d.mjs', '')));
