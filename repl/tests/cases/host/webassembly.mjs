// What the host adds to WebAssembly: printing, cloning, workers, vm and streaming.
import { once } from 'node:events';
import { types } from 'node:util';
import { runInNewContext } from 'node:vm';
import { Worker } from 'node:worker_threads';

// (func (export "add") (param i32 i32) (result i32) local.get 0 local.get 1 i32.add) (memory (export "memory") 1)
const bytes = Buffer.from(
  '0061736d0100000001070160027f7f017f0302010005030100010710020361646400' + '00066d656d6f727902000a09010700200020016a0b',
  'hex',
);
const attempt = async (work) => {
  try {
    console.log(await work());
  } catch (error) {
    console.log(error.name, error.code, error.message);
  }
};

const { module, instance } = await WebAssembly.instantiate(bytes);
const { memory } = instance.exports;
console.log(module, instance, instance.exports, new WebAssembly.Global({ value: 'i32' }));
console.log(new (class Heap extends WebAssembly.Memory {})({ initial: 0 }), WebAssembly.Module.exports(module));
console.log(types.isArrayBuffer(memory.buffer), types.isNativeError(new WebAssembly.LinkError('no')));

const [copy, again] = structuredClone([module, module]);
console.log(copy !== module, copy === again, new WebAssembly.Instance(copy).exports.add(1, 2));
await attempt(() => structuredClone(instance));
await attempt(() => structuredClone(memory));
await attempt(() => structuredClone(memory.buffer, { transfer: [memory.buffer] }));
await attempt(() => structuredClone(memory.buffer).byteLength);

const inWorker = `const { parentPort, workerData } = require('node:worker_threads');
  parentPort.postMessage([new WebAssembly.Instance(workerData).exports.add(3, 4), workerData]);`;
console.log(await once(new Worker(inWorker, { eval: true, workerData: module }), 'message'));

for (const wasm of [true, false]) {
  const script = 'new WebAssembly.Instance(new WebAssembly.Module(bytes)).exports.add(5, 6)';
  await attempt(() => runInNewContext(script, { bytes }, { contextCodeGeneration: { wasm } }));
}

const response = (body, status, type = 'application/wasm') =>
  new Response(body, { status, headers: { 'content-type': type } });
await attempt(() => WebAssembly.compileStreaming(response(bytes)));
await attempt(() => WebAssembly.instantiateStreaming(Promise.resolve(response(bytes))));
await attempt(() => WebAssembly.compileStreaming(response(bytes, 404)));
await attempt(() => WebAssembly.compileStreaming(response(bytes, 200, 'text/html')));
await attempt(() => WebAssembly.instantiateStreaming(response('<html>')));
await attempt(() => WebAssembly.compileStreaming(1));
