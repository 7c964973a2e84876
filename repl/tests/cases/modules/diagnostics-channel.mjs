// Channels and tracing channels.
import { channel, hasSubscribers, subscribe, tracingChannel, unsubscribe } from 'node:diagnostics_channel';
import { attempt } from './lib/attempt.mjs';

const news = channel('news');
const reader = (message, name) => console.log(name, message);
news.publish('unheard');
subscribe('news', reader);
news.publish({ a: 1 });
console.log(news === channel('news'), hasSubscribers('news'), unsubscribe('news', reader), unsubscribe('news', reader), news.hasSubscribers);
news.bindStore({ run: (context, next) => `${context} ${next()}` }, (message) => message * 2);
attempt(() => news.runStores(2, (n) => n + 1, null, 5), () => channel(1), () => news.subscribe(1));

const tracing = tracingChannel('job');
tracing.subscribe({ start: reader, end: reader, asyncStart: reader, asyncEnd: reader, error: reader });
console.log(tracing.traceSync((n) => n + 1, { id: 1 }, null, 1));
console.log(await tracing.tracePromise(() => Promise.reject('failed'), { id: 2 }).catch((reason) => reason));
tracing.traceCallback((done) => setImmediate(done, null, 3), -1, { id: 3 }, null, (error, value) => console.log(error, value));
