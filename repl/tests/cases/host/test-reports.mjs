// The TAP report of a file that uses each feature of a test's life, without its times, places and stacks.
import { after, afterEach, before, beforeEach, it, run, suite, test } from 'node:test';
import { junit, tap } from 'node:test/reporters';

const raise = (thrown) => () => {
  throw thrown;
};
const never = () => new Promise(() => {});

if (process.env.NODE_TEST_CONTEXT) {
  const order = [];
  const note = (what) => (t) => void order.push(`${what} ${t.name}`);
  suite('hooks', () => {
    before(note('before'));
    after(note('after'));
    beforeEach(note('enter'));
    afterEach(note('leave'));
    it('one', note('run'));
    it.skip('skipped', note('run'));
    suite('inner', () => {
      beforeEach(note('inner enter'));
      afterEach(note('inner leave'));
      it('two', note('run'));
    });
  });
  test('order', (t) => t.diagnostic(order.join(', ')));
  suite('a failing before hook', () => {
    before(raise('in the hook'));
    it('is cancelled');
  });
  test('# <markup> & "quotes"\nok 9', { todo: 'why # not' }, raise(new RangeError('two\nlines')));
  test('expected', { expectFailure: /boom/ }, raise(new Error('boom')));
  test.expectFailure('unexpected', () => {});
  test('callback', (t, done) => setImmediate(done, 'given'));
  test('uncaught', (_t, _done) => void setImmediate(raise('later')));
  test('time', { timeout: 1 }, (t) => {
    const timer = setInterval(() => {}, 1000);
    t.signal.addEventListener('abort', () => clearInterval(timer));
    return never();
  });
  test('plan', (t) => {
    t.plan(2);
    t.assert.ok(true);
  });
  test('waiting', async (t) => {
    let calls = 0;
    t.plan(1, { wait: true });
    await t.waitFor(() => ++calls === 3 || raise('not yet')(), { interval: 1, timeout: 60_000 });
    setImmediate(() => t.assert.equal(calls, 3));
  });
  test('results keep their order', { concurrency: 2 }, (t) => {
    const { promise, resolve } = Promise.withResolvers();
    t.test('slow', () => promise);
    t.test('quick', () => resolve());
  });
  test('comparison', (t) => t.assert.deepStrictEqual({ a: [1n] }, { a: null }, 'differs'));
} else {
  const report = async (reporter) =>
    (
      await run({ files: [import.meta.filename] })
        .compose(reporter)
        .toArray()
    ).join('');
  const varying = /duration_ms|location:|stack:|:\d+:\d+\)?$|<anonymous>\)$|\(index \d+\)$|^ *(---|\.\.\.)$/;
  for (const line of (await report(tap)).split('\n')) if (!varying.test(line)) console.log(line);
  for (const [tag] of (await report(junit)).matchAll(/^\t*<\/?(test|skipped).*/gm)) {
    console.log(tag.replace(/ (time|timestamp|hostname|file)="[^"]*"/g, ''));
  }
}
