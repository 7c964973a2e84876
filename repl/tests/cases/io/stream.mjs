// Streams: flow, back pressure, errors and pipelines.
import { once } from 'node:events';
import Stream, { Duplex, PassThrough, Readable, Transform, Writable } from 'node:stream';
import { json, text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import { inherits } from 'node:util';
import { attempt, settle } from './lib/attempt.mjs';

const pause = () => new Promise((resolve) => setTimeout(resolve, 5));
const upper = () => new Transform({ transform: (chunk, _, done) => done(null, `${chunk}`.toUpperCase()), flush: (done) => done(null, '!') });
const slowSink = (seen, options) => new Writable({ write: (chunk, _, done) => setImmediate(() => (seen.push(`${chunk}`), done())), ...options });
function log(stream, names, seen = []) {
  for (const name of names) stream.on(name, (value) => seen.push(value === undefined ? name : `${name} ${value.code ?? value}`));
  return new Promise((resolve) => stream.on('close', () => resolve(seen)));
}
function Counter(limit) {
  Readable.call(this, { objectMode: true, highWaterMark: 2 });
  Object.assign(this, { limit, count: 0 });
}
inherits(Counter, Readable);
Counter.prototype._read = function () {
  this.push(this.count < this.limit ? ++this.count : null);
};

console.log(upper() instanceof Writable, upper() instanceof Duplex, new Counter() instanceof Stream, new Counter() instanceof Writable);
attempt(
  () => new PassThrough().write(1),
  () => new PassThrough().write(null),
  () => new Writable().write('a'),
  () => new Readable({ highWaterMark: -1 }),
  () => Readable.from(1),
);
await settle(
  () => log(new Counter(3), ['data', 'end']),
  () => log(new Readable(), ['data', 'error']),
  () => log(new PassThrough().end('a').resume(), ['finish', 'end']),
  () => log(new PassThrough().destroy(new Error('stop')), ['end', 'error']),
  async () => {
    const [stream, seen] = [new PassThrough().end('abcdefg'), []];
    stream.on('readable', () => {
      for (let part; (part = stream.read(3)) !== null; ) seen.push(`${part}`);
    });
    await once(stream, 'end');
    return [seen, stream.readable, stream.readableEnded];
  },
  async () => {
    const stream = new Readable({ read() {}, encoding: 'utf8' });
    for (const byte of Buffer.from('é€')) stream.push(Buffer.of(byte));
    stream.unshift('>');
    stream.push(null);
    return text(stream);
  },
  async () => {
    const seen = [];
    const sink = slowSink(seen, { highWaterMark: 3, final: (done) => (seen.push('final'), done()) });
    seen.push(sink.write('ab', () => seen.push('written')), sink.write('cd'), sink.writableLength);
    sink.once('drain', () => sink.end('e', () => seen.push('ended')));
    return log(sink, ['drain', 'finish'], seen);
  },
  async () => {
    const seen = [];
    const sink = new Writable({ writev: (writes, done) => (seen.push(writes.length), done()) });
    sink.cork();
    for (const chunk of 'abc') sink.write(chunk);
    sink.uncork();
    sink.end().write('late');
    return log(sink, ['error'], seen);
  },
  async () => {
    const source = new Counter(1000);
    source.pipe(new Writable({ objectMode: true, highWaterMark: 2, write() {} }));
    await pause();
    return [source.count < 10, source.isPaused()];
  },
  async () => {
    const [source, first, second] = [Readable.from(['a', 'b', 'c']), [], []];
    await Promise.all([first, second].map((seen, at) => finished(source.pipe(slowSink(seen, { highWaterMark: 1 + at })))));
    return [first, second];
  },
  async () => {
    const source = new Counter(9);
    for await (const value of source) if (value === 2) break;
    return source.destroyed;
  },
  () => new Counter(9).filter((n) => n % 2).map(async (n) => n * n).drop(1).take(3).toArray(),
  () => new Counter(4).reduce((sum, n) => sum + n),
  () => json(Readable.from(['[1,', Buffer.from('2]')])),
  () => pipeline(['a', 'b'], upper(), async function* (source) { for await (const chunk of source) yield `${chunk}`; }, text),
  () => pipeline(Readable.from(['to ', 'stdout\n']), upper(), process.stdout, { end: false }),
  async () => {
    const streams = [new Counter(1e9), new Writable({ objectMode: true, write: (_, __, done) => done(new Error('full')) })];
    const error = await new Promise((resolve) => Stream.pipeline(...streams, resolve));
    return [error.message, streams.map((stream) => stream.destroyed)];
  },
  () => pipeline(async function* () { yield 'a'; throw new Error('dry'); }, slowSink([])),
  () => pipeline(new PassThrough(), slowSink([]), { signal: AbortSignal.abort() }),
  () => finished(new PassThrough().destroy()),
  () => Readable.from(['a', null]).toArray(),
  async () => {
    const [middle, seen] = [new PassThrough({ highWaterMark: 4 }), []];
    await pipeline(Readable.from(Array.from({ length: 50 }, () => 'chunk')), middle, upper(), slowSink(seen, { highWaterMark: 1 }));
    return seen.join('').length;
  },
);
