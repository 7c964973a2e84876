// What the two sides of TLS agree on, the streams that it runs over, and peers that misbehave.
import { once } from 'node:events';
import net from 'node:net';
import { Duplex } from 'node:stream';
import tls from 'node:tls';
import fixtures from './tls-certificates.json' with { type: 'json' };

const { keys, certificates } = fixtures;
const identity = { key: keys.leaf, cert: certificates.leaf + certificates.middle };
const trusting = { host: '127.0.0.1', ca: certificates.root };

async function listen(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

async function readAll(socket) {
  let text = '';
  for await (const chunk of socket.setEncoding('utf8')) text += chunk;
  return text;
}

async function exchange(label, serverOptions, clientOptions, tell) {
  const server = tls.createServer({ ...identity, ...serverOptions }, (socket) => socket.end(`${tell(socket)}`));
  const refusal = new Promise((resolve) => server.on('tlsClientError', resolve));
  const socket = tls.connect({ ...trusting, port: await listen(server), ...clientOptions });
  const answer = await readAll(socket).catch(() => '');
  console.log(label, answer || (await refusal).code);
  server.close();
}

const agreed = (socket) => [socket.getProtocol(), socket.getCipher().name];
await exchange('usual', {}, {}, agreed);
await exchange('older', {}, { maxVersion: 'TLSv1.2' }, agreed);
await exchange('cipher', { ciphers: 'HIGH:!AES', maxVersion: 'TLSv1.2' }, {}, agreed);
await exchange('no version', { minVersion: 'TLSv1.3' }, { maxVersion: 'TLSv1.2' }, agreed);
await exchange('no cipher', { ciphers: 'TLS_AES_128_GCM_SHA256' }, { ciphers: 'TLS_AES_256_GCM_SHA384' }, agreed);
await exchange('encrypted key', { key: keys.encrypted, passphrase: 'secret' }, {}, agreed);

const protocol = (socket) => socket.alpnProtocol;
await exchange('alpn', { ALPNProtocols: ['b', 'a'] }, { ALPNProtocols: ['a', 'b'] }, protocol);
await exchange('no alpn', { ALPNProtocols: ['b'] }, {}, protocol);
await exchange('other alpn', { ALPNProtocols: ['b'] }, { ALPNProtocols: ['a'] }, protocol);
await exchange(
  'chosen alpn',
  { ALPNCallback: ({ protocols }) => protocols[1] },
  { ALPNProtocols: ['a', 'c'] },
  protocol,
);
await exchange('refused alpn', { ALPNCallback() {} }, { ALPNProtocols: ['a', 'bb'] }, protocol);

const named = tls.createSecureContext({ key: keys.leaf, cert: certificates.inside + certificates.constrained });
const SNICallback = (_name, done) => setImmediate(done, null, named);
await exchange('sni', { SNICallback }, { servername: 'a.example' }, (socket) => socket.servername);

const asking = { requestCert: true, ca: certificates.root };
const client = (socket) => [socket.authorized, socket.authorizationError, socket.getPeerCertificate().subject?.CN];
await exchange('client', asking, { key: keys.leaf, cert: certificates.client }, client);
await exchange('no client', asking, {}, client);
await exchange('impostor', asking, { key: keys.other, cert: certificates.pinned }, client);
await exchange('optional client', { ...asking, rejectUnauthorized: false }, {}, client);

for (const options of [
  { key: 'text', cert: certificates.leaf },
  { key: keys.leaf, cert: 'text' },
  { key: keys.other, cert: certificates.leaf },
  { key: keys.encrypted, passphrase: 'wrong' },
  { ciphers: 'nonsense' },
  { minVersion: 'TLSv9' },
]) {
  try {
    tls.createSecureContext(options);
  } catch (error) {
    console.log(error.code);
  }
}

// One server outlives bad clients, and then serves good ones over every kind of stream.
const server = tls.createServer(identity, (socket) => socket.pipe(socket));
const port = await listen(server);
for (const bytes of [Buffer.alloc(600, 42), Buffer.from([22, 3, 1, 0, 4, 1, 0, 0, 0]), Buffer.from([22, 3, 1])]) {
  net
    .connect(port, '127.0.0.1')
    .on('error', () => {})
    .end(bytes)
    .resume();
  const [error] = await once(server, 'tlsClientError');
  console.log('bad client', /^(ERR_SSL_|ECONNRESET)/.test(error.code));
}

const large = 'aé€😀'.repeat(300_000);
const direct = tls.connect({ ...trusting, port });
await once(direct, 'secureConnect');
const { raw, pubkey, issuerCertificate, ...fields } = direct.getPeerCertificate(true);
console.log(fields, raw.length, pubkey.length, issuerCertificate.issuerCertificate.issuerCertificate.subject.CN);
console.log('large', (await readAll(direct.end(large))) === large);

const inner = net.connect(port, '127.0.0.1');
const duplex = new Duplex({
  read() {},
  write: (chunk, _, done) => inner.write(chunk, done),
  final: (done) => inner.end(done),
});
inner.on('data', (chunk) => chunk.forEach((byte) => duplex.push(Buffer.of(byte)))).on('end', () => duplex.push(null));
console.log(await readAll(tls.connect({ ...trusting, socket: duplex }).end('a byte at a time')));
server.close();

const starter = net.createServer((plain) => {
  plain.once('data', () => {
    plain.write('go');
    const secure = new tls.TLSSocket(plain, { isServer: true, ...identity });
    secure.once('data', (data) => secure.end(`${data} upgraded`));
  });
});
const plain = net.connect(await listen(starter), '127.0.0.1');
const seen = [];
plain.on('data', (data) => seen.push(`${data}`)).write('STARTTLS');
await once(plain, 'data');
const upgraded = tls.connect({ ...trusting, socket: plain });
upgraded.write('was');
console.log(await readAll(upgraded), seen);
starter.close();
