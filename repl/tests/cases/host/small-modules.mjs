// Corners of buffers, events, URLs, paths, timers and histograms.
import { transcode } from 'node:buffer';
import { tracingChannel } from 'node:diagnostics_channel';
import { createRequire } from 'node:module';
import { addAbortListener, getMaxListeners, listenerCount } from 'node:events';
import { matchesGlob, win32 } from 'node:path';
import { createHistogram, monitorEventLoopDelay, timerify } from 'node:perf_hooks';
import { StringDecoder } from 'node:string_decoder';
import timers from 'node:timers';
import url from 'node:url';

function show(...actions) {
  for (const action of actions) {
    try {
      console.log(action());
    } catch (error) {
      console.log(error.name, error.code);
    }
  }
}

const units = Buffer.from([0, 0x41, 0, 0x42, 0x41, 0]);
const decoder = new StringDecoder();
show(
  () => [units.indexOf('A', 'ucs2'), units.lastIndexOf('A', 3, 'ucs2'), units.parent === units.buffer],
  () => transcode(Buffer.from('é€'), 'utf8', 'latin1'),
  () => Buffer.from(Object.create(ArrayBuffer.prototype)),
  () => units.utf8Write('text', 4, 3),
  () => [decoder.write(Buffer.of(0xe2)), decoder.lastNeed, decoder.lastTotal, decoder.lastChar],
);

const controller = new AbortController();
controller.signal.addEventListener('abort', (event) => event.stopImmediatePropagation());
addAbortListener(controller.signal, () => console.log('still told'));
console.log(listenerCount(controller.signal, 'abort'), getMaxListeners(controller.signal));
controller.abort();
const target = new EventTarget();
target.addEventListener('event', (event) => event.preventDefault(), { passive: true });
console.log(target.dispatchEvent(new Event('event', { cancelable: true })));

show(
  () => new URLSearchParams('a=1&b=2').entries(),
  () => URLSearchParams.prototype.get.call({}, 'a'),
  () => ['C:\\a b\\', '\\\\host\\share\\#'].map((path) => url.pathToFileURL(path, { windows: true }).href),
  () => ['file:///C:/a%20b', 'file://host/share/a'].map((href) => url.fileURLToPath(href, { windows: true })),
  () => url.fileURLToPath('file:///a', { windows: true }),
  () => url.fileURLToPathBuffer('file:///%FFé'),
  () => ['http://a.b;c/d', 'http://a\tb/', 'x://[::1]', 'http://a" b'].map((text) => url.parse(text).href),
  () => url.parse('http://a℀b/'),
  () => url.resolveObject('http://a/b/c', '../d?e').path,
  () => [win32.resolve('\\\\.\\DRIVE0'), win32.join('a', 'CON:..\\..\\b')],
  () => [new QuotaExceededError('full', { quota: 1 }).quota, new QuotaExceededError() instanceof DOMException],
);

console.log(`${globalThis}`, new File([], '', { lastModified: null }).lastModified, Object.keys(URL).sort());

const paths = ['a', 'a/', 'a/b.js', 'a/.b.js', '/a/b.js', 'a/c/d.ts', './a/b.js', 'a/../b.js', ''];
for (const pattern of ['a/**', '**', '*/', '**/*.{js,ts}', '/a/*', 'a/!(b).*', './a/*.js', '*.js', '']) {
  console.log(
    pattern,
    paths.filter((path) => matchesGlob(path, pattern)),
  );
}

const tracer = { end: ({ id, result }) => console.log(id, result === url) };
tracingChannel('module.require').subscribe(tracer);
createRequire(import.meta.url)('url');
tracingChannel('module.require').unsubscribe(tracer);

const histogram = createHistogram();
console.log(histogram.min, histogram.max, histogram.mean, histogram.percentiles);
for (const value of [1, 2, 2, 50, 3000, 123456789n]) histogram.record(value);
console.log(histogram.count, histogram.min, histogram.max, histogram.mean, histogram.percentile(80));
console.log(histogram.stddev.toFixed(), histogram.percentiles);

const timed = timerify((value) => value + 1, { histogram });
const seen = new Promise((resolve) => new PerformanceObserver(resolve).observe({ type: 'function' }));
console.log(timed(1), histogram.count, (await seen).getEntries()[0].detail, performance instanceof Performance);

const delays = monitorEventLoopDelay({ resolution: 1 });
const before = performance.eventLoopUtilization();
delays.enable();
while (delays.count === 0 || performance.eventLoopUtilization(before).idle === 0) await timers.promises.setTimeout(20);
console.log(
  delays.disable(),
  delays.disable(),
  delays.max > 0,
  performance.eventLoopUtilization(before).utilization < 1,
);

const warned = new Promise((resolve) => process.once('warning', resolve));
setTimeout(() => {}, -1);
console.log((await warned).name);
