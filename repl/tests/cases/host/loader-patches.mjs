// Each step of `require` can be replaced, in the ways that tools replace them.
import fs, { readFileSync } from 'node:fs';
import Module, { createRequire, findPackageJSON, syncBuiltinESMExports } from 'node:module';
import os from 'node:os';
import path from 'node:path';

const root = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'case-')));
process.on('exit', () => fs.rmSync(root, { recursive: true }));
function put(name, text) {
  const file = path.join(root, name);
  fs.mkdirSync(path.dirname(file), { recursive: true });
  fs.writeFileSync(file, text);
  return file;
}
const short = (value) => JSON.stringify(value)?.replaceAll(root, '');
function show(label, work) {
  try {
    console.log(label, short(work()));
  } catch (error) {
    console.log(label, error.code ?? error.name, short(error.requireStack));
  }
}
/** Runs `work` while `holder[name]` is what `make` gives for the original. */
function patched(holder, name, make, work) {
  const original = holder[name];
  holder[name] = make(original);
  show(name, work);
  holder[name] = original;
}
const require = createRequire(put('user.js', ''));

put('a.js', 'exports.b = require("./b"); exports.children = module.children.map((child) => child.id);');
put('b.js', 'module.exports = module.parent.filename;');
const order = [];
const steps = [
  [Module.prototype, ['require', 'load', '_compile']],
  [Module, ['_load', '_resolveFilename', '_resolveLookupPaths', '_findPath', '_nodeModulePaths']],
  [Module._extensions, ['.js']],
].flatMap(([holder, names]) => names.map((name) => [holder, name, holder[name]]));
for (const [holder, name, original] of steps) {
  holder[name] = function (...args) {
    order.push(name);
    return original.apply(this, args);
  };
}
show('family', () => require('./a'));
for (const [holder, name, original] of steps) holder[name] = original;
console.log(order.join(' '));

const compiling = (original) => (module, filename) => {
  const { _compile } = module;
  module._compile = (text) => _compile.call(module, text.replace('@', '"compiled"'), filename);
  original(module, filename);
};
patched(require.extensions, '.js', compiling, () => require(put('odd.js', 'module.exports = @;')));
require.extensions['.ts'] = compiling(require.extensions['.js']);
put('typed/index.ts', 'module.exports = [@];');
show('new extension', () => require('./typed'));
delete require.extensions['.ts'];

put('aliased.js', 'module.exports = "aliased";');
const aliasing = (original) => (request, parent) => original(request.replace('@app', root), parent);
patched(Module, '_resolveFilename', aliasing, () => [require('@app/aliased'), require.resolve('@app/aliased')]);
const faking = (original) => (request, parent) => (request === 'os' ? 'faked' : original(request, parent));
patched(Module, '_load', faking, () => require(put('uses-os.js', 'module.exports = require("os");')));
const wrapping = () => (text) => `(function (exports, require, module) { const extra = 5; ${text}\n})`;
patched(Module, 'wrap', wrapping, () => require(put('wrapped.js', 'module.exports = extra;')));
const reading = (original) => (file, options) => original(file, options).replace('disk', 'patch');
patched(fs, 'readFileSync', reading, () => require(put('read.js', 'module.exports = "disk";')));

put('elsewhere/open/index.js', 'module.exports = "open";');
put('elsewhere/closed/package.json', '{"exports": {"./part": "./in%20side.js"}}');
put('elsewhere/closed/in side.js', 'module.exports = "closed";');
const widens =
  'module.paths.push(__dirname + "/elsewhere"); module.exports = [require("open"), require("closed/part")];';
show('module.paths', () => require(put('widens.js', widens)));
show('without them', () => require(put('narrow.js', 'require("open/index.js")')));
process.env.NODE_PATH = path.join(root, 'elsewhere');
Module._initPaths();
show('NODE_PATH', () => [Module.globalPaths[0], require.resolve('open')]);
put('deep/node_modules/inner/package.json', '{}');
put('deep/node_modules/inner/index.js', '');
show('paths', () => require.resolve('inner', { paths: [path.join(root, 'deep/er')] }));
show('resolve.paths', () => [require.resolve.paths('./a'), require.resolve.paths('fs'), require.resolve.paths('x')[0]]);
show('findPackageJSON', () => findPackageJSON('inner', put('deep/user.js', '')));

const counter = put('counter.js', 'module.exports = globalThis.count = (globalThis.count ?? 0) + 1;');
show('fresh', () => [require(counter), require(counter), delete require.cache[counter], require(counter)]);
const failing = 'try { require("./throws"); } catch {} module.exports = module.children.length;';
put('throws.js', 'throw 1;');
show('a failure is no child', () => require(put('failing.js', failing)));
show('load', () => {
  const module = new Module('own');
  module.load(counter);
  return [module.id, module.loaded, module.filename, module.exports, module instanceof Module];
});

const original = fs.readFileSync;
fs.readFileSync = 'replaced';
syncBuiltinESMExports();
console.log(readFileSync);
fs.readFileSync = original;
