// EventTarget, events, abort signals and DOMException.
import { getEventListeners, once } from 'node:events';
import { attempt } from './lib/attempt.mjs';

const target = new (class Button extends EventTarget {})();
const controller = new AbortController();
function plain(event) { console.log('plain', this === target, event.currentTarget === target, event.eventPhase, event.detail); }
target.addEventListener('a', plain);
target.addEventListener('a', plain);
target.addEventListener('a', { handleEvent: (event) => event.preventDefault() }, { once: true });
target.addEventListener('a', () => console.log('until aborted'), { signal: controller.signal });
const event = new CustomEvent('a', { detail: [1], cancelable: true });
console.log(target.dispatchEvent(event), event.defaultPrevented, event.currentTarget, event.target === target, event.isTrusted);
controller.abort();
console.log(target.dispatchEvent(new Event('a')), getEventListeners(target, 'a'), target, String(event), Event.AT_TARGET);
target.addEventListener('b', (event) => event.stopImmediatePropagation());
target.addEventListener('b', () => console.log('never'));
target.dispatchEvent(new Event('b'));
target.addEventListener('c', () => { throw new Error('from a listener'); });
target.addEventListener('c', () => console.log('still called'));
target.dispatchEvent(new Event('c'));
console.log((await once(process, 'uncaughtException'))[0].message);
attempt(() => new Event(), () => target.dispatchEvent({}), () => new AbortSignal(), () => controller.signal.throwIfAborted(), () => AbortSignal.timeout('1'));

const outer = new AbortController();
const joined = AbortSignal.any([outer.signal, new AbortController().signal]);
joined.onabort = (event) => console.log('joined', event.type, event.isTrusted, joined.reason);
outer.signal.addEventListener('abort', () => console.log('outer'));
console.log(outer, [[[joined]]]);
outer.abort('enough');
outer.abort('again');
console.log(joined, AbortSignal.any([joined]).reason);
const timer = setTimeout(() => {}, 60_000);
const [{ target: expired }] = await once(AbortSignal.timeout(1), 'abort');
clearTimeout(timer);
console.log(expired.reason.name, expired.reason.code, expired.reason.message);

Error.stackTraceLimit = 0;
const exception = new DOMException('gone', 'NotFoundError');
console.log(exception, exception instanceof Error, Object.keys(exception), exception.code === DOMException.NOT_FOUND_ERR, exception.stack);
console.log(String(new DOMException()), new DOMException('m', { name: 'Own', cause: 1 }).cause, new DOMException('m', 'Own').code);
