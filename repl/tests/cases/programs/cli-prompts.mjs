// Questions that are answered with key presses.
import { PassThrough } from 'node:stream';
import { stripVTControlCharacters } from 'node:util';
import prompts from 'prompts';

async function ask(question, keys) {
  const stdin = new PassThrough();
  const stdout = new PassThrough({ encoding: 'utf8' });
  const answer = prompts({ name: 'value', message: 'Which?', stdin, stdout, ...question });
  for (const key of keys) {
    await new Promise(setImmediate);
    stdin.write(key);
  }
  const { value } = await answer;
  console.log(value, stripVTControlCharacters(stdout.read()).includes('Which?'));
}
const choices = ['pear', 'plum', 'fig'].map((title) => ({ title, value: title }));
await ask({ type: 'text' }, ['p', 'a', 'r', '\x1b[D', '\x1b[D', 'e', '\r']);
await ask({ type: 'select', choices }, ['\x1b[B', '\x1b[B', '\x1b[A', '\r']);
await ask({ type: 'multiselect', choices }, [' ', '\x1b[B', '\x1b[B', ' ', '\r']);
await ask({ type: 'confirm' }, ['y']);
await ask({ type: 'number' }, ['4', '\x03']);
