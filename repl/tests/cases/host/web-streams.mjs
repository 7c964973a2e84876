// Writable, transform and byte streams, the pipes between them, and the bridges to Node's streams.
import { Duplex, PassThrough, Readable, Writable, addAbortSignal } from 'node:stream';
import { text } from 'node:stream/consumers';
import { finished, pipeline } from 'node:stream/promises';
import zlib from 'node:zlib';

const show = (name, work) =>
  Promise.try(work).then(
    (value) => console.log(name, value),
    (error) => console.log(name, 'fails:', error.name ?? error, error.code),
  );
const turn = () => new Promise((resolve) => setImmediate(resolve));
const recorder = (log, strategy) =>
  new WritableStream(
    { write: (chunk) => turn().then(() => log.push(chunk)), close: () => log.push('close'), abort: (why) => log.push(`abort ${why}`) },
    strategy,
  );
const bytesOf = (...chunks) =>
  new ReadableStream({
    type: 'bytes',
    pull(controller) {
      if (chunks.length > 0) return controller.enqueue(Uint8Array.from(chunks.shift()));
      controller.close();
      controller.byobRequest?.respond(0);
    },
  });

await show('back-pressure', async () => {
  const log = [];
  const writer = recorder(log, new CountQueuingStrategy({ highWaterMark: 2 })).getWriter();
  const sizes = [1, 2, 3].map((chunk) => (writer.write(chunk), writer.desiredSize));
  await writer.ready;
  log.push('ready');
  await writer.close();
  return [sizes, log];
});
await show('abort waits for the write', async () => {
  const log = [];
  const writer = recorder(log).getWriter();
  await writer.write('first');
  const writes = Promise.allSettled([writer.write('second'), writer.write('third')]);
  await writer.abort('enough');
  return [log, (await writes).map(({ status }) => status)];
});
await show('pipe', async () => {
  const log = [];
  const twice = new TransformStream({ transform: (n, out) => out.enqueue(n * 2), flush: (out) => out.enqueue('end') });
  await ReadableStream.from([1, 2]).pipeThrough(twice).pipeTo(recorder(log));
  return log;
});
await show('a failed sink cancels the source', async () => {
  let reason;
  const source = new ReadableStream({ pull: (out) => out.enqueue(1), cancel: (why) => void (reason = why) });
  await source.pipeTo(new WritableStream({ write: () => Promise.reject('full') })).catch(() => {});
  return [reason, source.locked];
});
await show('a signal stops a pipe', async () => {
  const log = [];
  const controller = new AbortController();
  const piping = new ReadableStream().pipeTo(recorder(log), { signal: controller.signal });
  controller.abort('stop');
  return [await piping.catch((error) => error), log];
});
await show('terminate', () => {
  const firstOnly = new TransformStream({ transform: (chunk, out) => (out.enqueue(chunk), out.terminate()) });
  return Array.fromAsync(ReadableStream.from('abc').pipeThrough(firstOnly));
});
await show('read into a view', async () => {
  const reader = bytesOf([1], [0, 2], [0, 3, 0]).getReader({ mode: 'byob' });
  const lent = new Uint16Array(4);
  const first = await reader.read(lent, { min: 2 });
  return [lent.length, first.value.length, (await reader.read(new Uint8Array(8))).done];
});
await show('the source fills the view', async () => {
  const pull = ({ byobRequest }) => (byobRequest.view.set([7, 8]), byobRequest.respond(2));
  return (await new ReadableStream({ type: 'bytes', autoAllocateChunkSize: 4, pull }).getReader().read()).value;
});
await show('half an element', () => bytesOf([1]).getReader({ mode: 'byob' }).read(new Uint16Array(1)));
await show('tee of bytes', async () => {
  const [first, second] = bytesOf([1, 2], [3]).tee();
  const reader = first.getReader({ mode: 'byob' });
  const { value } = await reader.read(new Uint8Array(1));
  reader.releaseLock();
  return [value, await Array.fromAsync(first), await Array.fromAsync(second)].map((part) => `${part}`);
});
await show('text split inside a character', () =>
  Array.fromAsync(ReadableStream.from(['a\ud83d', '\ude00']).pipeThrough(new TextEncoderStream()).pipeThrough(new TextDecoderStream())),
);
for (const format of ['gzip', 'deflate', 'deflate-raw', 'brotli']) {
  const packed = new Blob(['packed ', format]).stream().pipeThrough(new CompressionStream(format));
  await show('round trip', () => text(packed.pipeThrough(new DecompressionStream(format))));
}
const unpack = (...parts) => text(new Blob(parts).stream().pipeThrough(new DecompressionStream('gzip')));
await show('junk', () => unpack(zlib.gzipSync('a'), 'junk'));
await show('cut short', () => unpack(zlib.gzipSync('a').subarray(0, 12)));
await show('bridges', async () => {
  const log = [];
  const there = Readable.toWeb(Readable.from([Buffer.from('a')]));
  const through = Duplex.fromWeb(Duplex.toWeb(new PassThrough()), { encoding: 'utf8' });
  await pipeline(Readable.fromWeb(there), through, new TextEncoderStream(), Writable.fromWeb(recorder(log)));
  return log.map(String);
});
await show('abort from outside', () => finished(addAbortSignal(AbortSignal.abort(), new ReadableStream())));
console.log(new TransformStream(), bytesOf());
