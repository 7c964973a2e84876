// Ports copy what they carry, move what is listed, and deliver in order before they close.
import { once } from 'node:events';
import { markAsUncloneable, markAsUntransferable, receiveMessageOnPort } from 'node:worker_threads';

function attempt(work) {
  try {
    return work();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
}

const { port1, port2 } = new MessageChannel();
const bytes = Uint8Array.of(1, 2, 3);
const cells = new Int32Array(new SharedArrayBuffer(4));
port1.postMessage({ bytes, cells, error: new DOMException('gone', 'AbortError') }, [bytes.buffer]);
const { message } = receiveMessageOnPort(port2);
message.cells[0] = 5;
console.log(bytes.length, message.bytes, cells[0], message.error.name, receiveMessageOnPort(port2));

const inner = new MessageChannel();
inner.port1.postMessage('queued before the move');
console.log(attempt(() => port1.postMessage(inner.port2)));
console.log(attempt(() => port1.postMessage(1, [port1])));
console.log(attempt(() => port1.postMessage(1, [inner.port2, inner.port2])));
const kept = new ArrayBuffer(4);
console.log(attempt(() => port1.postMessage(() => {}, [kept])), kept.byteLength);
markAsUntransferable(kept);
console.log(attempt(() => port1.postMessage(1, [kept])));
console.log(attempt(() => structuredClone(1, { transfer: [1] })));
const secret = {};
markAsUncloneable(secret);
console.log(attempt(() => structuredClone({ secret })));

port1.postMessage({ port: inner.port2 }, { transfer: [inner.port2] });
const event = await new Promise((resolve) => port2.addEventListener('message', resolve, { once: true }));
console.log(event instanceof MessageEvent, event.target === port2, event.ports[0] === event.data.port, port2.hasRef());
console.log(await once(event.data.port, 'message'));
console.log(attempt(() => port1.postMessage(1, [inner.port2])));

const seen = [];
port2.on('message', (value) => {
  seen.push(value);
  queueMicrotask(() => seen.push('microtask'));
});
port1.postMessage(undefined);
port1.postMessage(2);
port1.close();
await once(port2, 'close');
console.log(seen);

const duplex = new MessageChannel();
const order = [];
duplex.port1.on('message', (value) => order.push(value));
duplex.port2.on('message', (value) => order.push(value));
for (const round of [1, 2]) {
  duplex.port1.postMessage(`to the second ${round}`);
  duplex.port2.postMessage(`to the first ${round}`);
}
await new Promise((resolve) => duplex.port2.on('message', () => order.length === 4 && resolve()));
duplex.port1.close();
console.log(order);

const [speaker, listener, other] = ['news', 'news', 'weather'].map((name) => new BroadcastChannel(name));
speaker.postMessage(new Map([[1, 2]]));
console.log((await once(listener, 'message'))[0].data, receiveMessageOnPort(speaker), receiveMessageOnPort(other));
for (const channel of [speaker, listener, other]) channel.close();
console.log(attempt(() => speaker.postMessage(1)));
