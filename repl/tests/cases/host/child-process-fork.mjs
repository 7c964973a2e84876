// Messages between a parent and its child.
import { fork } from 'node:child_process';
import { once } from 'node:events';

if (process.argv[2] === 'child') {
  process.on('message', (message) => {
    if (message === 'last') process.send('x'.repeat(1_000_000), () => process.disconnect());
    else process.send({ message, sees: process.env.NODE_CHANNEL_FD ?? null });
  });
} else if (process.argv[2] === 'uncounted') {
  process.on('message', () => {}).channel.unrefCounted();
} else {
  console.log(await once(fork(import.meta.filename, ['uncounted']), 'exit'));
  console.log(typeof process.send);
  const child = fork(import.meta.filename, ['child']);
  const closed = once(child, 'close');
  for (const message of [{ a: [1, 'é\n'] }, 5, null]) {
    child.send(message);
    console.log((await once(child, 'message'))[0]);
  }
  child.send('last');
  console.log((await once(child, 'message'))[0].length);
  console.log(await closed, child.connected);
  child.send('late', (error) => console.log(error.code));
}
