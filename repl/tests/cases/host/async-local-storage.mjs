// A store follows its chain of work through every kind of callback, and reaches no other chain.
import { AsyncLocalStorage, AsyncResource } from 'node:async_hooks';
import { readFile } from 'node:fs';

const storage = new AsyncLocalStorage();
const other = new AsyncLocalStorage({ defaultValue: 'default', name: 'other' });
const seenBy = (schedule) => new Promise((resolve) => schedule(() => resolve(storage.getStore())));
const ways = {
  promise: (callback) => Promise.resolve().then(callback),
  microtask: queueMicrotask,
  tick: process.nextTick,
  immediate: setImmediate,
  timeout: (callback) => setTimeout(callback, 1),
  file: (callback) => readFile(import.meta.filename, callback),
};
for (const [name, schedule] of Object.entries(ways)) {
  const first = storage.run('first', seenBy, schedule);
  const none = seenBy(schedule);
  const second = storage.run('second', seenBy, schedule);
  console.log(name, await first, await none, await second);
}

// What counts is where `await` stands, not who settles the promise.
const gate = Promise.withResolvers();
const waiting = storage.run('waiter', async () => {
  await gate.promise;
  return storage.getStore();
});
const plain = gate.promise.then(() => storage.getStore());
storage.run('settler', gate.resolve);
console.log(await waiting, await plain);

async function* generate() {
  yield storage.getStore();
  await null;
  yield storage.getStore();
}
console.log(await storage.run('generator', () => Array.fromAsync(generate())));

// `enterWith` lasts for the rest of its callback, and for what that starts.
const entered = new Promise((resolve) => {
  setImmediate(() => {
    storage.enterWith('entered');
    resolve(seenBy(setImmediate));
  });
});
const neighbour = seenBy(setImmediate);
console.log(await entered, await neighbour);

const ticks = [];
await new Promise((resolve) => {
  const interval = storage.run('interval', setInterval, () => {
    if (ticks.push(storage.getStore()) < 2) return;
    clearInterval(interval);
    resolve();
  });
  storage.run('refresher', () => interval.refresh());
});
console.log(ticks);

storage.run('outer', () => {
  console.log(other.name, other.getStore(), other.run(1, () => [storage.getStore(), other.getStore()]));
  console.log(storage.exit(() => storage.getStore()));
});
const resource = storage.run('resource', () => new AsyncResource('Job'));
const bound = storage.run('bound', () => AsyncResource.bind(() => storage.getStore()));
console.log(resource.runInAsyncScope(() => storage.getStore()), bound(), storage.getStore());

for (const [event, fail] of [
  ['unhandledRejection', () => Promise.reject(new Error('rejected'))],
  ['uncaughtException', () => setImmediate(() => JSON.parse(''))],
]) {
  const seen = seenBy((callback) => process.once(event, callback));
  storage.run(event, fail);
  console.log(await seen);
}
