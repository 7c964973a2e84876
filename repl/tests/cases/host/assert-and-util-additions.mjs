// Partial equality, `Assert`, messages made of formats, diffs, MIME types, system errors and nested styles.
import assert, { Assert } from 'node:assert';
import { AsyncLocalStorage } from 'node:async_hooks';
import { EventEmitterAsyncResource } from 'node:events';
import util from 'node:util';

function show(action) {
  try {
    console.log(action());
  } catch (error) {
    console.log(error.code, JSON.stringify(error.message));
  }
}

const whole = { list: [1, { a: 1, b: 2 }, 3], set: new Set([1, [2]]), error: new Error('x', { cause: 1 }) };
for (const part of [{ list: [{ a: 1 }, 3] }, { list: [3, 1] }, { set: new Set([[2]]) }, { error: new Error() }]) {
  show(() => assert.partialDeepStrictEqual(whole, part, new Error('not a part')));
}
show(() => assert.deepStrictEqual(Promise.resolve(), Promise.resolve(), 'promises'));
show(() => assert.deepStrictEqual(new Date(NaN), new Date(NaN)));
show(() => assert.strictEqual(1, 2, 'row %d', 7));
show(() => assert.equal(1, 2, (actual, expected) => `${actual} against ${expected}`));
show(() => new Assert({ skipPrototype: true }).deepEqual(Buffer.of(1), Uint8Array.of(1)));
show(() => new Assert({ diff: 'long' }));

const words = ['', 'a', 'ab', 'ba', 'abcabba', 'cbabac', 'aaab', 'abaa'];
for (const left of words) console.log(words.map((right) => util.diff(left, right).join('')).join(' '));

const type = new util.MIMEType(' Text/HTML ; A="x\\"y" ; a=2;b=;c=d e');
console.log(type.essence, [...type.params], `${type}`);
show(() => new util.MIMEType('text'));
show(() => [util.getSystemErrorName(-4095), util.getSystemErrorMessage(-4095), util.getSystemErrorName(-1e6)]);
show(() => util._exceptionWithHostPort(-4095, 'read', 'host', 80).message);
show(() => util.convertProcessSignalToExitCode('SIGKILL'));
const styled = (style, text) => util.styleText(style, text, { validateStream: false });
console.log(JSON.stringify(styled(['#f80', 'bold'], `a${styled(['red', 'dim'], 'b')}c`)));
(function outer() {
  const [{ functionName, lineNumber }] = util.getCallSites(1);
  console.log(functionName, lineNumber);
})();

const storage = new AsyncLocalStorage();
const emitter = storage.run('made', () => new EventEmitterAsyncResource({ name: 'Emitter' }));
emitter.on('event', () => console.log(storage.getStore()));
storage.run('emitted', () => emitter.emit('event'));
