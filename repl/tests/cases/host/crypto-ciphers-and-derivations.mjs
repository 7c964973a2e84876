// Ciphers give the same bytes however their input is cut; hashes and ciphers are streams; derivations; ECDH; errors.
import crypto from 'node:crypto';
import { Readable, Transform } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { promisify, types } from 'node:util';

const counting = (length, start = 0) => Buffer.from(Array.from({ length }, (_, at) => start + at));
const text = counting(100);

function inPieces(cipher, data, size) {
  const pieces = [];
  for (let at = 0; at < data.length; at += size) pieces.push(cipher.update(data.subarray(at, at + size)));
  return [...pieces, cipher.final()];
}

for (const bits of [128, 192, 256]) {
  for (const [mode, iv] of [
    ['ecb', null],
    ['cbc', counting(16)],
    ['ctr', Buffer.alloc(16, 255)],
    ['gcm', counting(12)],
    ['gcm', counting(33)],
  ]) {
    const values = [`aes-${bits}-${mode}`, counting(bits / 8, 7), iv];
    for (const size of bits === 128 ? [7, 16, 100] : [33]) {
      const cipher = crypto.createCipheriv(...values);
      const decipher = crypto.createDecipheriv(...values);
      if (mode === 'gcm') for (const one of [cipher, decipher]) one.setAAD(counting(5)).setAAD(counting(20));
      const sealed = inPieces(cipher, text, size);
      if (mode === 'gcm') decipher.setAuthTag(cipher.getAuthTag());
      const opened = inPieces(decipher, Buffer.concat(sealed), size);
      const digest = crypto.hash('md5', Buffer.concat(mode === 'gcm' ? [...sealed, cipher.getAuthTag()] : sealed));
      const lengths = [sealed, opened].map((pieces) => pieces.map((piece) => piece.length).join());
      console.log(values[0], digest, ...lengths, text.equals(Buffer.concat(opened)));
    }
  }
}

const key = counting(16);
const cbc = (create) => create('aes128', crypto.createSecretKey(key), key);
const cipher = cbc(crypto.createCipheriv);
const encoded = cipher.update('ünï€ode '.repeat(5), 'utf8', 'base64') + cipher.final('base64');
const decipher = cbc(crypto.createDecipheriv);
console.log(encoded, decipher.update(encoded, 'base64', 'utf8') + decipher.final('utf8'));
const wrapped = crypto.createCipheriv('id-aes128-wrap', key, Buffer.alloc(8, 0xa6)).update(counting(24));
console.log(wrapped, crypto.createDecipheriv('aes128-wrap', key, Buffer.alloc(8, 0xa6)).update(wrapped));

const source = () => Readable.from(['one ', 'two']);
console.log(`${await buffer(source().pipe(cbc(crypto.createCipheriv)).pipe(cbc(crypto.createDecipheriv)))}`);
console.log(
  await buffer(source().pipe(crypto.createHmac('sha3-224', 'key'))),
  crypto.createHash('md5') instanceof Transform,
);
const hash = crypto.createHash('sha3-384').setEncoding('hex');
hash.end('one two');
console.log(hash.read() === crypto.hash('SHA3-384', 'one two'));

for (const name of ['sha1', 'sha512', 'sha3-256']) {
  console.log(crypto.pbkdf2Sync('word', 'salt', 2000, 70, name).toString('base64'));
  console.log(Buffer.from(await promisify(crypto.hkdf)(name, 'word', '', 'info', 70)).toString('base64'));
}
console.log(await promisify(crypto.pbkdf2)('', '', 1, 8, 'md5'), await promisify(crypto.scrypt)('word', 'salt', 8));
console.log(crypto.scryptSync('word', 'salt', 40, { cost: 16, r: 2, p: 3 }).toString('base64'));

const alice = crypto.createECDH('secp384r1').setPrivateKey(counting(40, 1));
const bob = crypto.createECDH('secp384r1');
const point = bob.generateKeys('hex', 'compressed');
console.log(
  alice.getPublicKey('base64', 'hybrid'),
  alice.computeSecret(point, 'hex').equals(bob.computeSecret(alice.getPublicKey())),
);

const { publicKey, privateKey } = await promisify(crypto.generateKeyPair)('ed25519');
console.log(
  publicKey,
  types.isKeyObject(publicKey),
  types.isKeyObject({}),
  structuredClone(privateKey).equals(privateKey),
);
console.log(
  await promisify(crypto.verify)(null, text, publicKey, await promisify(crypto.sign)(null, text, privateKey)),
);

const rsa = crypto.generateKeyPairSync('rsa', { modulusLength: 512 }).privateKey;
const locked = privateKey.export({ format: 'pem', type: 'pkcs8', cipher: 'aes-128-cbc', passphrase: 'open' });
const gcm = () => crypto.createDecipheriv('aes-128-gcm', key, key);
for (const mistake of [
  () => crypto.createCipheriv('aes-256-cbc', key, key),
  () => crypto.createCipheriv('aes-128-cbc', key, 'short'),
  () => crypto.createCipheriv('aes-128-gcm', key, ''),
  () => crypto.createCipheriv('rot13', key, key),
  () => inPieces(cbc(crypto.createDecipheriv), counting(16), 16),
  () => inPieces(cbc(crypto.createDecipheriv), counting(17), 16),
  () => inPieces(cbc(crypto.createCipheriv).setAutoPadding(false), counting(17), 16),
  () => gcm().final(),
  () => gcm().setAuthTag(key).final(),
  () => gcm().setAuthTag(counting(4)),
  () => crypto.createPublicKey('no key'),
  () => crypto.createPrivateKey(locked),
  () => crypto.createPrivateKey(publicKey.export({ format: 'pem', type: 'spki' })),
  () => crypto.createPublicKey({ format: 'jwk', key: { kty: 'EC', crv: 'P-256', x: 'AQ', y: 'AQ' } }),
  () => publicKey.export({ format: 'pem', type: 'pkcs1' }),
  () => crypto.createHmac('sha256', publicKey),
  () => crypto.sign(null, text, publicKey),
  () => crypto.sign('sha256', text, privateKey),
  () => crypto.sign('sha512', text, rsa),
  () => crypto.publicEncrypt(rsa, text),
  () => crypto.privateDecrypt(rsa, counting(64)),
  () => alice.computeSecret(counting(97, 4)),
  () => crypto.generateKeyPairSync('rsa', { modulusLength: 512, publicExponent: 4 }),
  () => crypto.generateKeyPairSync('rsa', { modulusLength: 8 }),
  () => crypto.pbkdf2Sync('', '', 0, 1, 'sha1'),
  () => crypto.scryptSync('', '', 1, { N: 3 }),
  () => crypto.scryptSync('', '', 1, { maxmem: 1 << 24 }),
  () => crypto.hkdfSync('md5', 'key', '', '', 5000),
]) {
  try {
    console.log('gave', mistake());
  } catch (error) {
    console.log(error.name, error.code ?? error.message);
  }
}
