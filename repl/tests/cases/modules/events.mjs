// EventEmitter, and the functions that wait for events.
import EventEmitter, { errorMonitor, getEventListeners, on, once, setMaxListeners } from 'node:events';
import { attempt } from './lib/attempt.mjs';

const say = (label) => (...values) => console.log(label, ...values);
const emitter = new EventEmitter();
console.log(emitter);
emitter.on('removeListener', (name) => console.log('removed', name)).on('newListener', (name) => console.log('adding', name));
const first = say('first');
emitter.on('a', first).once('a', say('once')).prependListener('a', () => emitter.off('a', first));
console.log(emitter.listenerCount('a'), emitter.listenerCount('a', first), emitter.rawListeners('a')[2].listener, emitter.eventNames());
console.log(emitter.emit('a', 1, 2), emitter.emit('a'), emitter.emit('b'));
console.log(emitter.removeAllListeners().eventNames());
emitter.on(errorMonitor, (error) => console.log('monitor', String(error)));
attempt(() => emitter.emit('error', new Error('unheard')), () => emitter.emit('error', { a: 1 }), () => emitter.on('a', 1), () => emitter.setMaxListeners(-1));

function Legacy() {}
Object.setPrototypeOf(Legacy.prototype, EventEmitter.prototype);
console.log(new Legacy().on('a', say('legacy')).emit('a'), new Legacy().emit('a'));

process.on('warning', (warning) => console.log(warning.name, warning.message, warning.count));
setMaxListeners(1, emitter);
emitter.on('many', first).on('many', first).on('many', first);
console.log(getEventListeners(emitter, 'many').length, emitter.getMaxListeners());
await once(process, 'warning');

const source = new EventEmitter({ captureRejections: true });
source.on('job', async () => { throw new Error('rejected'); }).emit('job');
console.log((await once(source, 'error'))[0].message);
setImmediate(() => source.emit('error', new Error('instead')));
console.log(await once(source, 'never').catch((error) => error.message), source.eventNames());
console.log(await once(source, 'never', { signal: AbortSignal.abort('why') }).catch((error) => [error.name, error.code, error.cause]));

setImmediate(() => ['data', 'data', 'end'].forEach((name, i) => source.emit(name, i)));
for await (const values of on(source, 'data', { close: ['end'] })) console.log(values);
const controller = new AbortController();
setImmediate(() => source.emit('data', 'last') && controller.abort());
try {
  for await (const values of on(source, 'data', { signal: controller.signal })) console.log(values);
} catch (error) {
  console.log(error.name, source.listenerCount('data'));
}
