// Structured clones, a server and a socket go to a child.
import { fork } from 'node:child_process';
import { once } from 'node:events';
import net from 'node:net';
import { text } from 'node:stream/consumers';

if (process.argv[2] === 'child') {
  process.on('message', (message, handle) => {
    if (message === 'socket') handle.end('from the child’s socket');
    if (message === 'server')
      handle.on('connection', (socket) => socket.end('from the child’s server', () => handle.close()));
    process.send(message);
  });
} else {
  const child = fork(import.meta.filename, ['child'], { serialization: 'advanced' });
  const ask = (message, handle) => (child.send(message, handle), once(child, 'message'));
  console.log((await ask({ map: new Map([[1n, new Date(0)]]), bytes: Buffer.from('hi') }))[0]);

  const server = net.createServer({ pauseOnConnect: true }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  const reply = text(net.connect(port, '127.0.0.1'));
  await ask('socket', (await once(server, 'connection'))[0]);
  console.log(await reply);

  await ask('server', server);
  server.close();
  console.log(await text(net.connect(port, '127.0.0.1')));
  child.disconnect();
}
