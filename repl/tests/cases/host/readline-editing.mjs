// Keys, editing, history and completion, on streams that stand in for a terminal.
import readline from 'node:readline';
import { createInterface, Readline } from 'node:readline/promises';
import { PassThrough } from 'node:stream';

process.env.TERM = 'xterm';

const keyboard = new PassThrough();
readline.emitKeypressEvents(keyboard);
keyboard.on('keypress', (text, { name, ctrl, meta, shift }) => console.log([text, name, ctrl, meta, shift]));
for (const part of ['aB😀\x03\r', '\x1b[1;5C\x1bOP\x1bx', '\x1b[', '3~\x1b[Z']) keyboard.write(part);
await new Promise(setImmediate);

const input = new PassThrough();
let screen = '';
const output = Object.assign(new PassThrough(), { columns: 20, write: (text) => (screen += text) });
const completer = (line) => [['print', 'printf', 'prune'].filter((word) => word.startsWith(line)), line];
const reader = readline.createInterface({ input, output, terminal: true, completer, historySize: 3 });
reader.on('line', (line) => console.log('line', [line]));

function type(...keys) {
  screen = '';
  for (const key of keys) input.emit('data', key);
  console.log(JSON.stringify(screen), [reader.line, reader.cursor], reader.getCursorPos());
}

reader.prompt();
type('world', '\x01', ...'hello ', '\x05');
type('\x17', '\x1f', '\x1b[D', '\x7f', '\r');
type(...'宽字 and a line that wraps');
type('\x1bb', '\x0b', '\x01', '\x19', '\r');
type('h', '\x1b[A');
type('\x15', ...'pri', '\t', '\t');
type('\r', '\n');
console.log(reader.history);
reader.close();

const asker = createInterface({ input, output, terminal: true });
const answer = asker.question('name? ');
input.emit('data', 'Ada\r');
console.log(await answer);
const dismissed = asker.question('more? ');
input.emit('data', '\x03');
console.log(await dismissed.catch((error) => error.message));

const terminal = new PassThrough();
await new Readline(terminal).cursorTo(1, 2).rollback().moveCursor(-1, 2).clearLine(0).commit();
console.log([`${terminal.read()}`]);
