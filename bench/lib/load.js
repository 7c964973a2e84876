// The client of the `server` mode: raw sockets on loopback, each with one request under way, and every reply checked.
import { once } from 'node:events';
import { connect } from 'node:net';

const REQUEST = Buffer.from('GET / HTTP/1.1\r\nHost: localhost\r\nUser-Agent: bench\r\nAccept: */*\r\n\r\n');
const REPLY_START = 'HTTP/1.1 200 OK\r\n';
const BODY = '\r\n\r\ne\r\nHello, world!\n\r\n0\r\n\r\n';
const LAST_CHUNK = '\r\n0\r\n\r\n';

/** Runs `work` on `count` connections, which are all open before it starts. */
export async function withConnections(port, count, work) {
  const sockets = [];
  try {
    while (sockets.length < count) {
      // A failure also closes the socket, which is what `send` reports.
      sockets.push(connect({ host: '127.0.0.1', port, noDelay: true }).on('error', () => {}));
      await once(sockets.at(-1), 'connect');
    }
    return await work(sockets);
  } finally {
    for (const socket of sockets) socket.destroy();
  }
}

/** Sends `total` requests, at least one on each socket, and gives the seconds until the last reply. */
export async function send(sockets, total, timeout) {
  let unsent = total - sockets.length;
  const start = performance.now();
  const converse = (socket) =>
    new Promise((resolve, reject) => {
      let reply = '';
      const onClose = () => reject(new Error('the server closed a connection'));
      function onData(bytes) {
        reply += bytes.toString('latin1');
        if (!reply.endsWith(LAST_CHUNK)) return;
        if (!reply.startsWith(REPLY_START) || !reply.endsWith(BODY)) return reject(new Error('a reply was wrong'));
        reply = '';
        if (unsent-- > 0) socket.write(REQUEST);
        else resolve(socket.off('data', onData).off('close', onClose));
      }
      if (socket.destroyed) onClose();
      socket.on('data', onData).on('close', onClose).write(REQUEST);
    });
  let timer;
  const deadline = new Promise((_, reject) => {
    timer = setTimeout(() => reject(new Error(`timed out after ${timeout} s`)), timeout * 1000);
  });
  await Promise.race([Promise.all(sockets.map(converse)), deadline]).finally(() => clearTimeout(timer));
  return (performance.now() - start) / 1000;
}
