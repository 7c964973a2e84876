// Tests with spies and a false clock, reported as TAP.
import fs from 'node:fs';
import sinon from 'sinon';
import test from 'tape';

test('a false clock drives timers and dates', async (t) => {
  const clock = sinon.useFakeTimers({ now: 1000, toFake: ['setTimeout', 'clearTimeout', 'Date'] });
  const ring = sinon.spy();
  setTimeout(ring, 60_000, 'ring');
  const slept = new Promise((resolve) => setTimeout(resolve, 30_000, 'rested'));
  await clock.tickAsync(60_000);
  t.deepEqual([ring.args, await slept, Date.now()], [[['ring']], 'rested', 61_000]);
  clock.restore();
});
test('a stub stands in for a built-in function', (t) => {
  const stub = sinon.stub(fs, 'readFileSync').returns('stubbed');
  t.equal(fs.readFileSync('nothing'), 'stubbed');
  stub.restore();
  t.throws(() => fs.readFileSync('/no/such/file'), /ENOENT/);
  t.end();
});
