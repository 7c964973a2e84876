// A server is trusted only if its chain leads to a named root, and is for the host.
import { once } from 'node:events';
import tls from 'node:tls';
import fixtures from './tls-certificates.json' with { type: 'json' };

const { keys, certificates } = fixtures;
const pem = (names) => names.map((name) => certificates[name]).join('');

async function judge(chain, roots, { key = 'leaf', ...options } = {}) {
  const received = [];
  const server = tls.createServer({ key: keys[key], cert: pem(chain) }, (socket) => {
    socket.on('error', () => {}).on('data', (data) => received.push(`${data}`));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const ca = roots && pem(roots);
  const socket = tls.connect({
    host: '127.0.0.1',
    port: server.address().port,
    servername: 'localhost',
    ca,
    ...options,
  });
  socket.end('secret').resume();
  const verdict = await once(socket, 'secureConnect').then(
    () => `${socket.authorized} ${socket.authorizationError}`,
    (error) => error.code,
  );
  if (!socket.destroyed) await once(socket, 'close');
  await once(server.close(), 'close');
  console.log(`${chain} with ${roots}:`, verdict, received);
}

await judge(['leaf', 'middle'], ['root']);
await judge(['leaf', 'middle'], ['root'], { servername: undefined });
await judge(['leaf', 'middle'], ['root'], { servername: 'other.test' });
await judge(['leaf', 'middle'], ['root'], { servername: 'other.test', checkServerIdentity() {} });
await judge(['leaf', 'middle'], ['root'], { checkServerIdentity: () => Object.assign(new Error(), { code: 'PIN' }) });
await judge(['leaf', 'middle'], ['root'], { maxVersion: 'TLSv1.2' });
await judge(['leaf'], ['root', 'middle']);
await judge(['leaf'], ['root']);
await judge(['leaf'], ['middle']);
await judge(['leaf'], ['middle'], { allowPartialTrustChain: true });
await judge(['leaf', 'middle'], undefined);
await judge(['leaf', 'middle'], undefined, { rejectUnauthorized: false });
await judge(['leaf', 'middle'], undefined, { rejectUnauthorized: 0 });
await judge(['leaf', 'middle', 'root'], undefined);
await judge(['expired', 'middle'], ['root']);
await judge(['early', 'middle'], ['root']);
await judge(['client'], ['root']);
await judge(['impostor'], ['root']);
await judge(['strange'], ['root']);
await judge(['selfSigned'], ['selfSigned'], { key: 'rsa' });
await judge(['selfSigned'], ['selfSigned'], { key: 'rsa', servername: undefined });
await judge(['selfSigned'], undefined, { key: 'rsa' });
await judge(['selfSigned'], ['pinned'], { key: 'rsa' });
await judge(['pinned'], ['pinned'], { key: 'other' });
await judge(['underPinned'], ['pinned']);
await judge(['version1'], ['root']);
await judge(['version1'], ['root'], { maxVersion: 'TLSv1.2' });
await judge(['version1'], ['middle']);
await judge(['underLeaf', 'notAuthority'], ['root']);
await judge(['underDeep', 'deep', 'middle'], ['root']);
await judge(['inside', 'constrained'], ['root'], { servername: 'a.example' });
await judge(['outside', 'constrained'], ['root']);
await judge(['outsideByCommonName', 'constrained'], ['root'], { servername: 'a.test' });
await judge(['version1Outside', 'constrained'], ['root'], { servername: 'a.test' });
