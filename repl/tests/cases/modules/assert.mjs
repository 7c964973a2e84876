// What assert accepts, and its messages for what it does not.
import assert from 'node:assert';
import strict from 'node:assert/strict';
import { attempt } from './lib/attempt.mjs';

const range = (length, changes) => Object.assign(Array.from({ length }, (_, i) => i), changes);
const raise = (error) => () => { throw error; };
attempt(
  () => assert.ok(1 > 2),
  () => assert(range(0).includes(')')),
  () => assert(0, 'own words'), () => assert(0, new RangeError('own error')), () => assert.ok(), () => assert.fail(),
  () => assert.equal(1, '1'), () => assert.equal(1, 2), () => assert.notEqual('a', 'a'), () => assert.equal(1),
  () => strict.equal(1, '1'), () => strict.equal(0, -0), () => strict.equal('the quick fox', 'the quiet fox'),
  () => strict.equal({}, {}), () => strict.equal({ a: 1 }, { a: 2 }), () => strict.equal(undefined, null), () => strict.equal([], 1),
  () => strict.equal('first line\nsecond line\n'.repeat(4), 'first line\nother line\n'.repeat(4)),
  () => strict.notEqual(1, 1), () => strict.notEqual('long text', 'long text'), () => strict.notEqual(assert.fail, assert.fail),
  () => strict.deepEqual({ a: 1, b: [1, 2] }, { a: 1, b: [1, 3] }), () => strict.deepEqual([1, 2], [1, 2, 3]),
  () => strict.deepEqual({ a: 1, b: 2 }, { b: 2 }), () => strict.deepEqual(range(20), range(20, { 9: 'x' })),
  () => strict.deepEqual(range(60), []), () => strict.deepEqual(new Map([[1, 2]]), new Set([1])),
  () => strict.deepEqual(new Error('a'), new TypeError('b')), () => strict.deepEqual([Symbol('s')], [Symbol('s')]),
  () => strict.notDeepEqual({ a: 1 }, { a: 1 }), () => assert.deepEqual({ a: 1 }, { a: 2 }),
  () => assert.deepEqual([1, new Set(['2']), new Map([[null, 0]])], ['1', new Set([2]), new Map([[undefined, '']])]),
  () => assert.notDeepEqual([1], [1]), () => assert.notDeepEqual([1], ['1']),
  () => assert.match('abc', /x/), () => assert.doesNotMatch('abc', /b/), () => assert.match(1, /x/), () => assert.match('', ''),
  () => assert.ifError(null), () => assert.ifError(0), () => assert.ifError(new Error('failed')),
  () => assert.throws(() => {}), () => assert.throws(() => {}, TypeError, 'why'), () => assert.throws(1),
  () => assert.throws(raise(new Error('a')), TypeError), () => assert.throws(raise(new Error('a')), /b/),
  () => assert.throws(raise(new TypeError('abc')), { name: 'TypeError', message: /b/ }),
  () => assert.throws(raise(new Error('a')), { message: 'b', code: 1 }), () => assert.throws(raise(1), { a: 1 }),
  () => assert.throws(raise(new Error('a')), function check() {}), () => assert.throws(raise(new Error('a')), 'a'),
  () => assert.doesNotThrow(raise(new Error('a'))), () => assert.doesNotThrow(raise(new Error('a')), TypeError),
);
for (const promise of [
  () => assert.rejects(Promise.reject(new Error('a')), /a/), () => assert.rejects(async () => {}), () => assert.rejects(() => 1),
  () => assert.doesNotReject(Promise.reject(new Error('a'))),
]) console.log(await promise().catch((error) => `${error.code} ${error.operator}: ${error.message}`));

Error.stackTraceLimit = 0;
try {
  strict.deepEqual({ a: 1 }, [1]);
} catch (error) {
  console.log(error, error instanceof assert.AssertionError, String(error).split('\n')[0], strict === assert.strict);
}
