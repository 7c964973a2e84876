// Lines and questions.
import { once } from 'node:events';
import readline from 'node:readline';
import { createInterface } from 'node:readline/promises';
import { PassThrough, Readable } from 'node:stream';
import { collect, settle } from './lib/attempt.mjs';

const bytewise = (text) => Readable.from([...Buffer.from(text)].map((byte) => Buffer.of(byte)));
await settle(
  () => collect(readline.createInterface({ input: bytewise('é\r\n\nb\rlast'), crlfDelay: Infinity })),
  async () => (await collect(readline.createInterface({ input: Readable.from(Array(3).fill('x\n'.repeat(1500))) }))).length,
  async () => {
    const [input, output, seen] = [new PassThrough(), new PassThrough(), []];
    const lines = readline.createInterface({ input, output, prompt: '$ ' });
    lines.on('line', (line) => (seen.push(line), lines.prompt()));
    lines.question('name? ', (answer) => seen.push(`answer ${answer}`));
    input.end('Ada\nmore\n');
    await once(lines, 'close');
    return [seen, `${output.read()}`];
  },
  async () => {
    const input = new PassThrough();
    const lines = createInterface({ input });
    setImmediate(() => input.write('yes\n'));
    console.log(await lines.question('?'));
    const controller = new AbortController();
    setImmediate(() => controller.abort());
    console.log(await lines.question('?', { signal: controller.signal }).catch((error) => error.name));
    lines.close();
    return lines.question('?');
  },
  () => {
    const output = new PassThrough();
    readline.cursorTo(output, 2, 3);
    readline.moveCursor(output, -1, 2);
    readline.clearLine(output, 0);
    return JSON.stringify(`${output.read()}`);
  },
);
