// Sockets: the order of their events, back-pressure, half-open connections and failures.
import { AsyncLocalStorage } from 'node:async_hooks';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync } from 'node:fs';
import net from 'node:net';
import { tmpdir } from 'node:os';

const host = '127.0.0.1';

async function pair(serverOptions, clientOptions) {
  const server = net.createServer(serverOptions);
  await once(server.listen(0, host), 'listening');
  const client = net.connect({ host, port: server.address().port, ...clientOptions });
  const [[accepted]] = await Promise.all([once(server, 'connection'), once(client, 'connect')]);
  server.close();
  return [client, accepted];
}

async function readAll(socket) {
  const chunks = [];
  await once(socket.on('data', (chunk) => chunks.push(chunk)).resume(), 'end');
  return Buffer.concat(chunks);
}

{
  const [client, accepted] = await pair();
  const events = [];
  for (const name of ['data', 'end', 'finish', 'close']) client.on(name, (value) => events.push(`${name} ${value}`));
  console.log(client.remotePort === accepted.localPort, accepted.remoteAddress, client.readyState);
  accepted.end('bye');
  await once(client, 'close');
  console.log(events, client.bytesRead, client.readyState);
}

{
  const [client, accepted] = await pair({ allowHalfOpen: true });
  client.cork();
  for (const [text, encoding] of [
    ['é\ud800'],
    ['é€', 'latin1'],
    ['ff00', 'hex'],
    ['QQ==', 'base64'],
    ['a', 'utf16le'],
  ]) {
    client.write(text, encoding);
  }
  client.end(new Uint8Array([1, 2, 3]).subarray(1));
  console.log(await readAll(accepted), accepted.readyState);
  accepted.end('after the end');
  console.log(`${await readAll(client)}`);
}

{
  // The reader is paused, so the system's buffers fill and the writes wait in their order.
  const [client, accepted] = await pair({ pauseOnConnect: true });
  const parts = Array.from({ length: 96 }, (_, at) => `${at}é`.repeat(at % 3 === 0 ? 250_000 : 5000));
  const storage = new AsyncLocalStorage();
  client.cork();
  for (const [at, part] of parts.entries()) client.write(at % 2 ? part : Buffer.from(part));
  const written = storage.run('writer', () => {
    return new Promise((resolve) => {
      client.write('', () => resolve(storage.getStore()));
      client.uncork();
    });
  });
  await new Promise(setImmediate);
  console.log(client.writableLength > 0, accepted.bytesRead);
  client.end();
  console.log(
    `${await readAll(accepted)}` === parts.join(''),
    await written,
    client.bytesWritten === accepted.bytesRead,
  );
}

{
  const [client, accepted] = await pair();
  client.resetAndDestroy();
  const [error] = await once(accepted, 'error');
  console.log(error.message, error.syscall);
}

{
  const pieces = [];
  const callback = (length, buffer) => void pieces.push(buffer.toString('latin1', 0, length));
  const [client, accepted] = await pair({}, { onread: { buffer: Buffer.alloc(4), callback } });
  await once(client.setTimeout(1), 'timeout');
  accepted.end('0123456789');
  await once(client, 'close');
  console.log(pieces);
}

{
  const server = net.createServer((socket) => socket.end('welcome'));
  await once(server.listen(0, host), 'listening');
  const { port } = server.address();
  const [taken] = await once(net.createServer().listen(port, host), 'error');
  console.log(taken.message.replace(port, 'PORT'));
  const addresses = ['127.0.0.2', host].map((address) => ({ address, family: 4 }));
  const lookup = (_name, _options, done) => done(null, addresses);
  const second = net.connect({ host: 'name.test', port, lookup });
  console.log(`${await readAll(second)}`, second.autoSelectFamilyAttemptedAddresses.length);
  const blockList = new net.BlockList();
  blockList.addSubnet('127.0.0.0', 8);
  console.log((await once(net.connect({ host, port, blockList }), 'error'))[0].code);
  server.maxConnections = 0;
  net.connect(port, host).resume();
  console.log(Object.keys((await once(server, 'drop'))[0]));
  await once(server.close(), 'close');
  console.log((await once(net.connect(port, host), 'error'))[0].message.replace(port, 'PORT'));
  const [all] = await once(net.connect({ host: 'name.test', port, lookup }), 'error');
  console.log(all.name, all.code, all.errors.length);
}

{
  const folder = mkdtempSync(`${tmpdir()}/socket-`);
  const path = `${folder}/a`;
  const server = net.createServer((socket) => socket.end('by path'));
  await once(server.listen(path), 'listening');
  console.log(`${await readAll(net.connect(path))}`, server.address() === path);
  await once(server.close(), 'close');
  console.log(existsSync(path), (await once(net.connect(path), 'error'))[0].code);
  rmSync(folder, { recursive: true });
}

console.log(['1.2.3.4', '01.2.3.4', '::1', 'fe80::1%eth0', '1.2.3.4%a', '1::2::3', ''].map(net.isIP));

// These let the program end.
net.createServer().listen(0, host).unref();
for (const socket of await pair()) socket.unref();
