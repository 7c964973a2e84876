// Streams and blobs on their way to another thread.
import { once } from 'node:events';
import { Worker } from 'node:worker_threads';

const worker = new Worker(
  `const { parentPort } = require('node:worker_threads');
  parentPort.once('message', async ({ source, sink, file }) => {
    const name = new TransformStream({ transform: (chunk, out) => out.enqueue(file.name + chunk) });
    await source.pipeThrough(name).pipeTo(sink);
    parentPort.postMessage(await file.text());
  });
  parentPort.on('message', () => {});`,
  { eval: true },
);
const written = [];
const closed = Promise.withResolvers();
const source = ReadableStream.from([1, 2, 3]);
const sink = new WritableStream({ write: (chunk) => void written.push(chunk), close: closed.resolve });
worker.postMessage({ source, sink, file: new File(['content'], 'part') }, [source, sink]);
console.log(source.locked, sink.locked);
const [reply] = await Promise.all([once(worker, 'message'), closed.promise]);
console.log(reply, written);

const move = (stream) => structuredClone(stream, { transfer: [stream] });
const { readable, writable } = move(new TransformStream({ transform: (chunk, out) => out.enqueue(chunk * 2) }));
console.log((await Promise.all([Array.fromAsync(readable), ReadableStream.from([4, 5]).pipeTo(writable)]))[0]);

const failing = move(new ReadableStream({ pull: (out) => out.error(new RangeError('dry')) }));
await failing.getReader().read().catch((error) => console.log(error.name, error.message));
await move(ReadableStream.from([() => {}])).getReader().read().catch((error) => console.log(error.name));
const cancelled = Promise.withResolvers();
await move(new ReadableStream({ cancel: cancelled.resolve })).cancel('enough');
console.log(await cancelled.promise);
try {
  const locked = new ReadableStream();
  locked.getReader();
  move(locked);
} catch (error) {
  console.log(error.name);
}
await worker.terminate();
