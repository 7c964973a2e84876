import { mock } from 'node:test';
import timers from 'node:timers/promises';

const add = mock.fn(
  (a, b) => a + b,
  (a, b) => a * b,
  { times: 2 },
);
add.mock.mockImplementationOnce(() => 'once', 3);
console.log(
  [1, 2, 3, 4, 5].map((n) => add(n, 10)),
  add.length,
  add.mock.calls[0].arguments,
);

class Counter {
  #count = 1;
  get count() {
    return this.#count;
  }
  next() {
    return ++this.#count;
  }
}
const Spied = mock.fn(Counter);
const counter = new Spied();
console.log(Spied.mock.calls[0].target === Counter, Spied.mock.calls[0].this === counter);
const next = mock.method(counter, 'next');
const count = mock.getter(counter, 'count', () => 'fake');
console.log(counter.next(), counter.count, next.mock.calls[0].result, count.mock.callCount());

const settings = { level: 1 };
const level = mock.property(settings, 'level', 2);
settings.level += 1;
console.log(level.mock.accesses.map(({ type, value }) => `${type} ${value}`));
mock.restoreAll();
console.log(counter.count, settings.level, counter.next.mock);

mock.timers.enable({ now: new Date('2020-01-01T00:00:00Z') });
const fired = [];
setTimeout(() => fired.push('late'), 30);
const interval = setInterval(() => fired.push('again'), 10);
clearTimeout(setTimeout(() => fired.push('cleared'), 5));
setImmediate(() => fired.push('at once'));
const slept = timers.setTimeout(25, 'slept');
mock.timers.tick(25);
clearInterval(interval);
console.log(fired, await slept, new Date().toISOString());
mock.timers.runAll();
mock.timers.setTime(5);
console.log(fired.at(-1), Date.now(), new Date(0) instanceof Date);
mock.reset();
console.log(Date.isMock, await timers.setTimeout(1, 'real'));
