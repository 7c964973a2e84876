// A context's globals live on its object, and its built-ins are its own.
import vm from 'node:vm';

function attempt(work) {
  try {
    return work();
  } catch (error) {
    return `${error.name} ${error.code}: ${error.message}`;
  }
}

const tag = Symbol('tag');
const written = [];
const box = vm.createContext({
  given: 1,
  tag,
  [tag]: 'by symbol',
  get computed() {
    return this.given * 10;
  },
  set computed(value) {
    written.push(value);
  },
});
const run = (code, options) => attempt(() => vm.runInContext(code, box, options));
run('var declared = 2; let lexical = 3; function read() { return given; } implicit = 4; this[5] = 5; computed = 6');
console.log(Object.keys(box).sort(), written, run('[computed, lexical, this[tag], typeof process].join()'));
box.given = 7;
console.log(box.read(), run('[]') instanceof Array, run('this === globalThis'), vm.isContext(box), vm.isContext({}));
console.log(run('"use strict"; undeclared = 1'));
console.log(run('let lexical'));
run('Object.defineProperty(this, "fixed", { value: 1 })');
console.log(Object.getOwnPropertyDescriptor(box, 'fixed'), run('fixed = 2; fixed'), run('delete implicit'), box.implicit);
box.window = box;
console.log(run('window === this'), run('console.log("unheard")'));
console.log(vm.runInNewContext('anything', new Proxy({}, { get: (_, name) => name })));

const plain = vm.createContext(vm.constants.DONT_CONTEXTIFY);
console.log(vm.runInContext('Object.freeze(globalThis)', plain) === plain, typeof plain.Array);

const counting = new vm.Script('var count = (this.count ?? 0) + 1; count\n//# sourceMappingURL=count.map');
console.log(counting.runInContext(box), counting.runInContext(box), counting.runInNewContext(), counting.sourceMapURL);
const cachedData = new vm.Script('1').createCachedData();
console.log(new vm.Script('1', { cachedData }).cachedDataRejected, new vm.Script('12', { cachedData }).cachedDataRejected);

const place = { filename: 'page.html', lineOffset: 10, columnOffset: 100 };
console.log(run('new Error().stack', place).split('\n')[1]);
try {
  vm.runInThisContext('1;\n  throw new Error("shown")', place);
} catch (error) {
  console.log(error.stack.split('\n').slice(0, 6).join('\n'));
}

const sum = vm.compileFunction('return [a, b, given]', ['a'], { parsingContext: box, contextExtensions: [{ b: 2 }] });
console.log(sum(1).join(), String(vm.compileFunction('return a', ['a', 'b'])));
console.log(attempt(() => vm.runInNewContext('eval("1")', {}, { contextCodeGeneration: { strings: false } })));

// Each time limit stops its own run, past any `catch`.
box.inner = (timeout) => run('for (;;) try { for (;;); } catch {}', { timeout });
console.log(run('"went on: " + inner(5)', { timeout: 600_000 }));
console.log(run('inner(600_000)', { timeout: 5 }));

const own = vm.createContext({ log: [] }, { microtaskMode: 'afterEvaluate' });
vm.runInContext('(async () => { await 0; log.push("at once"); })()', own);
console.log(own.log);
const endless = 'Promise.resolve().then(() => { for (;;); })';
console.log(attempt(() => vm.runInContext(endless, own, { timeout: 5 })));

await run('import("node:path")').catch((error) => console.log(error.code));
process.removeAllListeners('warning');
const path = await run('import("node:path")', { importModuleDynamically: vm.constants.USE_MAIN_CONTEXT_DEFAULT_LOADER });
console.log(path === (await import('node:path')));
