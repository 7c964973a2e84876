// Workers get their options, talk to their parent, and end in each of the ways that there are.
import { once } from 'node:events';
import { open } from 'node:fs/promises';
import { text } from 'node:stream/consumers';
import * as threads from 'node:worker_threads';

const { SHARE_ENV, Worker, isMainThread, parentPort, postMessageToThread, workerData } = threads;

/** All that a worker emits, up to its end. */
function story(worker) {
  const events = [];
  worker.on('message', (value) => events.push(value));
  worker.on('error', (error) => events.push(`${error.constructor.name} ${error.code}: ${error.message}`));
  return new Promise((resolve) => worker.on('exit', (status) => resolve([...events, status])));
}
const start = (code, options) =>
  new Worker(`const threads = require('worker_threads'), { parentPort, workerData } = threads; ${code}`, {
    eval: true,
    ...options,
  });

async function main() {
  threads.setEnvironmentData('colour', 'green');
  const options = { workerData: { n: 1n }, argv: [7], env: { ONLY: 1 }, name: 'first' };
  console.log(await story(new Worker(new URL(import.meta.url), options)));
  console.log(await story(new Worker(new URL('data:text/javascript,await new Promise(() => {})'))));
  console.log(await story(start('process.on("exit", (n) => parentPort.postMessage(n)); process.exit(3); for (;;);')));
  console.log(await story(start('throw Object.assign(new TypeError("broken"), { code: "E_MINE", run() {} })')));
  console.log(await story(start('Promise.reject(new RangeError("late"))')));
  console.log(await story(start('process.chdir("/")')));
  const limited = { resourceLimits: { maxOldGenerationSizeMb: 16, maxYoungGenerationSizeMb: 1 } };
  console.log(await story(start('for (const all = []; ; ) all.push(Array(1000).fill(0.5));', limited)));

  for (const endless of ['for (;;);', 'Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0)']) {
    const worker = start(`parentPort.postMessage(0); ${endless}`);
    await once(worker, 'message');
    console.log(await worker.terminate(), worker.threadId);
  }

  const cells = new Int32Array(new SharedArrayBuffer(8));
  const woken = Atomics.waitAsync(cells, 0, 0).value;
  const notifier = start('Atomics.notify(workerData, 0); Atomics.wait(workerData, 1, 0)', { workerData: cells });
  console.log(await woken);
  Atomics.store(cells, 1, 1);
  Atomics.notify(cells, 1);
  await once(notifier, 'exit');

  const echo = start('console.log("said"); process.stdin.pipe(process.stdout)', { stdin: true, stdout: true });
  echo.stdin.write('one ');
  echo.stdin.end('two');
  console.log(await text(echo.stdout));

  const handle = await open(new URL(import.meta.url));
  const reading = 'workerData.readFile("utf8").then((it) => parentPort.postMessage(it.slice(0, 10)))';
  const reader = start(`${reading}.then(() => workerData.close())`, { workerData: handle, transferList: [handle] });
  console.log(handle.fd, await story(reader));

  const sharing = start('parentPort.once("message", () => { process.env.BACK = process.env.FORTH })', { env: SHARE_ENV });
  process.env.FORTH = 'shared';
  sharing.postMessage(0);
  console.log(await story(sharing), process.env.BACK);

  const asked = start(`process.on('workerMessage', (value, from) => parentPort.postMessage([value, from]));
    parentPort.once('message', () => {}).postMessage(0)`);
  await once(asked, 'message');
  const told = story(asked);
  await postMessageToThread(asked.threadId, 'direct');
  asked.postMessage(0);
  console.log(await told);

  // Neither a worker without a reference nor its own worker keeps the program running.
  const nested = start('new threads.Worker("for (;;);", { eval: true }).on("online", () => parentPort.postMessage(0))');
  await once(nested, 'message');
  nested.unref();
}

if (isMainThread) {
  await main();
} else {
  const { threadId, threadName } = threads;
  parentPort.postMessage([threadId, threadName, workerData, threads.getEnvironmentData('colour')]);
  parentPort.postMessage([process.argv.slice(2), { ...process.env }]);
}
