// compose, Duplex.from, duplexPair, wrap, the operators' options, and disposal.
import { EventEmitter, once } from 'node:events';
import stream, { Duplex, PassThrough, Readable, Transform, Writable, compose, duplexPair } from 'node:stream';
import { bytes, text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';

const show = (name, work) =>
  Promise.try(work).then(
    (value) => console.log(name, value),
    (error) => console.log(name, error.name, error.code, error.message),
  );
const upper = () => new Transform({ transform: (chunk, _, done) => done(null, `${chunk}`.toUpperCase()) });
const turn = () => new Promise((resolve) => setImmediate(resolve));
async function* doubled(source) {
  for await (const chunk of source) yield `${chunk}${chunk}`;
}

await show('compose', () => text(compose(upper(), doubled).end('ab')));
await show('compose after', () => text(Readable.from(['a', 'b']).compose(doubled)));
await show('compose fails', () => text(compose(upper(), new Transform({ transform: (_, __, done) => done(new Error('no')) })).end('a')));
await show('compose order', () => Promise.try(compose, new Writable(), upper()).catch(({ code }) => code));
await show('from function', () => text(Duplex.from(doubled).end('x')));
await show('from promise', () => text(Duplex.from(Promise.resolve('kept'))));
await show('from pair', async () => {
  const through = new PassThrough();
  return text(Duplex.from({ readable: through, writable: through }).end('round'));
});
await show('duplexPair', () => {
  const [near, far] = duplexPair();
  near.end('across');
  return text(far);
});
await show('wrap', () => {
  const old = new EventEmitter();
  const wrapped = new Readable().wrap(old);
  old.emit('data', 'old');
  old.emit('end');
  return text(wrapped);
});
await show('concurrency keeps order', async () => {
  let running = 0;
  let most = 0;
  async function work(number) {
    most = Math.max(most, ++running);
    for (let left = 6 - number; left > 0; left--) await turn();
    running--;
    return number * 10;
  }
  return [await Readable.from([1, 2, 3, 4, 5]).map(work, { concurrency: 3 }).toArray(), most];
});
await show('bad concurrency', () => Readable.from([]).map(String, { concurrency: 0 }));
await show('signal', () => Readable.from([1]).toArray({ signal: AbortSignal.abort() }));
await show('bytes', () => bytes(Readable.from(['a', Buffer.of(1)])));
await show('dispose', async () => {
  const source = new Readable({ read() {} }).on('error', () => {});
  await source[Symbol.asyncDispose]();
  return [stream.isDestroyed(source), stream.isErrored(source), stream.isReadable(source), source.errored.code];
});
await show('corked writes go out as one', async () => {
  const batches = [];
  const sink = new Writable({ writev: (writes, done) => done(void batches.push(writes.map(({ chunk }) => `${chunk}`))) });
  sink.cork();
  for (const letter of 'abc') sink.write(letter);
  const waiting = sink._writableState.bufferedRequestCount;
  await finished(sink.end());
  return [waiting, batches];
});
await show('a failure destroys every stage', async () => {
  const stages = [new Readable({ read() {} }), new PassThrough(), new PassThrough()];
  const piping = pipeline(stages).catch((error) => error.message);
  stages[1].destroy(new Error('middle'));
  return [await piping, stages.map((stage) => stage.destroyed)];
});
await show('a failed destination holds up no other reader', async () => {
  const seen = [];
  const source = Readable.from(['a', 'b']).on('data', (chunk) => seen.push(chunk));
  const watcher = source.pipe(new PassThrough()).resume();
  source.pipe(new Writable({ write: (_, __, done) => done(new Error('no')) })).on('error', () => {});
  await finished(watcher);
  return seen;
});
await show('construct comes first', async () => {
  const order = [];
  const sink = new Writable({
    construct: (done) => turn().then(() => done(void order.push('construct'))),
    write: (_, __, done) => done(void order.push('write')),
  });
  await once(sink.end('a'), 'close');
  return order;
});
await show('default marks', () => {
  const before = [stream.getDefaultHighWaterMark(false), stream.getDefaultHighWaterMark(true)];
  stream.setDefaultHighWaterMark(true, 3);
  return [before, new PassThrough({ objectMode: true }).writableHighWaterMark];
});
