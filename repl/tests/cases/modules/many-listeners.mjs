// Long lists of listeners keep their order through every kind of change.
import { EventEmitter, getEventListeners, setMaxListeners } from 'node:events';

let seed = 1;
const below = (limit) => (seed = (seed * 48271) % 2147483647) % limit;
const heard = [];
const listeners = Array.from({ length: 90 }, (_, id) => () => heard.push(id));
const digest = () => `${heard.length} ${heard.splice(0).reduce((sum, id) => (sum * 31 + id) % 1000003, 0)}`;

const emitter = new EventEmitter().setMaxListeners(0);
const ADDERS = ['on', 'once', 'prependListener', 'prependOnceListener'];
for (const addsInTen of [9, 6, 1, 7, 5, 1]) {
  for (let step = 0; step < 400; step++) {
    emitter[below(10) < addsInTen ? ADDERS[below(4)] : 'off']('event', listeners[below(90)]);
  }
  emitter.emit('event');
  console.log(digest(), emitter.listenerCount('event'));
}

// Packages change the list behind the emitter's back.
emitter.removeAllListeners();
for (const listener of listeners) emitter.on('event', listener);
emitter.off('event', listeners[0]);
const stranger = () => heard.push(-1);
emitter._events.event[5] = stranger;
emitter.off('event', listeners[6]).off('event', stranger).off('event', listeners[7]);
emitter._events.event.reverse();
emitter.off('event', listeners[1])._events.event.pop();
emitter.off('event', listeners[89]).emit('event');
console.log(digest());

const target = new EventTarget();
setMaxListeners(0, target);
for (let round = 0; round < 4; round++) {
  for (let step = 0; step < 400; step++) {
    const options = { capture: below(2) === 0, once: below(3) === 0 };
    target[below(3) === 0 ? 'removeEventListener' : 'addEventListener']('event', listeners[below(90)], options);
  }
  target.dispatchEvent(new Event('event'));
  console.log(digest(), getEventListeners(target, 'event').length);
}
