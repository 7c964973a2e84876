// Each algorithm of `subtle`, against fixed bytes or against `node:crypto`, and the checks of usages and formats.
import nodeCrypto, { KeyObject } from 'node:crypto';
import { types } from 'node:util';

const { subtle } = crypto;
const counting = (length) => Uint8Array.from({ length }, (_, at) => at);
const hex = (bytes) => Buffer.from(bytes).toString('hex');
const data = counting(40);
const secret = (algorithm, usages, extractable = true) =>
  subtle.importKey('raw', counting(16), algorithm, extractable, usages);

for (const algorithm of [
  { name: 'AES-CBC', iv: counting(16) },
  { name: 'aes-ctr', counter: new Uint8Array(16).fill(255), length: 13 },
  { name: 'AES-GCM', iv: counting(12), additionalData: counting(3), tagLength: 96 },
]) {
  const key = await secret(algorithm.name, ['decrypt', 'encrypt']);
  const sealed = await subtle.encrypt(algorithm, key, data);
  console.log(hex(sealed), hex(await subtle.decrypt(algorithm, key, sealed)), await subtle.exportKey('jwk', key));
}

const hmac = await secret({ name: 'HMAC', hash: 'SHA-384' }, ['sign', 'verify']);
const mac = await subtle.sign('HMAC', hmac, data);
console.log(
  hmac,
  hex(mac),
  await subtle.verify('HMAC', hmac, mac, data),
  await subtle.verify('HMAC', hmac, mac.slice(1), data),
);
console.log(
  hmac instanceof CryptoKey,
  types.isCryptoKey(hmac),
  subtle instanceof SubtleCrypto,
  crypto instanceof Crypto,
);

const wrapper = await secret('AES-KW', ['wrapKey', 'unwrapKey']);
console.log(hex(await subtle.wrapKey('raw', hmac, wrapper, 'AES-KW')));
const wrapped = await subtle.wrapKey('jwk', hmac, wrapper, 'AES-KW');
const unwrapped = await subtle.unwrapKey('jwk', wrapped, wrapper, 'AES-KW', hmac.algorithm, true, ['sign']);
console.log(hex(await subtle.exportKey('raw', structuredClone(unwrapped))));

for (const algorithm of [
  { name: 'PBKDF2', hash: 'SHA-1', salt: data, iterations: 10 },
  { name: 'HKDF', hash: { name: 'SHA-512' }, salt: data, info: counting(0) },
]) {
  const key = await secret(algorithm.name, ['deriveBits', 'deriveKey'], false);
  const derived = await subtle.deriveKey(algorithm, key, { name: 'HMAC', hash: 'SHA-256' }, true, ['sign']);
  console.log(hex(await subtle.deriveBits(algorithm, key, 72)), await subtle.exportKey('jwk', derived));
}

/** The same pair, after a trip through each format. */
async function reimported(algorithm, usages) {
  const pair = await subtle.generateKey(algorithm, true, usages);
  for (const [half, formats] of [
    ['publicKey', ['spki', 'jwk', 'raw']],
    ['privateKey', ['pkcs8', 'jwk']],
  ]) {
    for (const format of formats.filter((name) => name !== 'raw' || !algorithm.modulusLength)) {
      const key = pair[half];
      pair[half] = await subtle.importKey(format, await subtle.exportKey(format, key), algorithm, true, key.usages);
    }
  }
  const jwk = await subtle.exportKey('jwk', pair.privateKey);
  console.log(
    pair.publicKey.algorithm,
    pair.publicKey.usages,
    pair.privateKey.usages,
    jwk.alg,
    Object.keys(jwk).join(),
  );
  return pair;
}

const rsa = { modulusLength: 1024, publicExponent: Uint8Array.of(1, 0, 1), hash: 'SHA-256' };
for (const [algorithm, options] of [
  [{ name: 'RSASSA-PKCS1-v1_5', ...rsa }, {}],
  [
    { name: 'RSA-PSS', ...rsa, saltLength: 9 },
    { padding: nodeCrypto.constants.RSA_PKCS1_PSS_PADDING, saltLength: 9 },
  ],
  [{ name: 'ECDSA', namedCurve: 'P-521', hash: 'SHA-256' }, { dsaEncoding: 'ieee-p1363' }],
  [{ name: 'Ed25519' }, {}],
]) {
  const { publicKey, privateKey } = await reimported(algorithm, ['sign', 'verify']);
  const signature = await subtle.sign(algorithm, privateKey, data);
  const verdicts = [data, counting(3)].map((message) => subtle.verify(algorithm, publicKey, signature, message));
  const key = { key: KeyObject.from(publicKey), ...options };
  console.log(...(await Promise.all(verdicts)), nodeCrypto.verify(algorithm.hash, data, key, Buffer.from(signature)));
}

const oaep = { name: 'RSA-OAEP', ...rsa, label: counting(2) };
const pair = await reimported(oaep, ['encrypt', 'decrypt']);
console.log(hex(await subtle.decrypt(oaep, pair.privateKey, await subtle.encrypt(oaep, pair.publicKey, data))));

for (const algorithm of [{ name: 'ECDH', namedCurve: 'P-256' }, { name: 'X25519' }]) {
  const pairs = [
    await reimported(algorithm, ['deriveBits']),
    await subtle.generateKey(algorithm, false, ['deriveBits']),
  ];
  const [ours, theirs] = await Promise.all(
    pairs.map(({ privateKey }, at) => subtle.deriveBits({ ...algorithm, public: pairs[1 - at].publicKey }, privateKey)),
  );
  console.log(ours.byteLength, hex(ours) === hex(theirs));
}

const gcm = { name: 'AES-GCM', iv: counting(12) };
const opener = await secret('AES-GCM', ['decrypt'], false);
// What a script does to the key's own lists gives it no rights.
opener.usages.push('encrypt');
const jwk = await subtle.exportKey('jwk', hmac);
for (const mistake of [
  () => subtle.encrypt(gcm, opener, data),
  () => subtle.encrypt(gcm, hmac, data),
  () => subtle.decrypt(gcm, opener, data),
  () => subtle.decrypt(gcm, opener, counting(3)),
  () => subtle.decrypt({ ...gcm, tagLength: 8 }, opener, data),
  () => subtle.decrypt({ name: 'AES-GCM' }, opener, data),
  () => subtle.decrypt(gcm, {}, data),
  () => subtle.decrypt(oaep, pair.publicKey, data),
  () => subtle.exportKey('raw', opener),
  () => subtle.exportKey('spki', hmac),
  () => subtle.exportKey('pem', hmac),
  () => subtle.wrapKey('raw', opener, wrapper, 'AES-KW'),
  () => subtle.unwrapKey('raw', data, wrapper, 'AES-KW', 'AES-GCM', true, ['encrypt']),
  () => secret('AES-GCM', ['sign']),
  () => secret('AES-GCM', []),
  () => secret('HKDF', ['deriveBits']),
  () => subtle.importKey('raw', data, 'AES-CBC', true, ['encrypt']),
  () => subtle.importKey('spki', data, 'Ed25519', true, ['verify']),
  () => subtle.importKey('jwk', jwk, { name: 'HMAC', hash: 'SHA-1' }, true, ['sign']),
  () => subtle.importKey('jwk', { ...jwk, ext: false }, hmac.algorithm, true, ['sign']),
  () => subtle.importKey('jwk', { ...jwk, key_ops: ['verify'] }, hmac.algorithm, true, ['sign']),
  () => subtle.generateKey({ name: 'ECDSA', namedCurve: 'P-1' }, true, ['sign']),
  () => subtle.generateKey({ ...oaep, modulusLength: 8 }, true, ['decrypt']),
  () => subtle.digest('MD5', data),
  () => subtle.sign(),
  async () => crypto.getRandomValues(new Uint8Array(65537)),
]) {
  await mistake().then(console.log, (error) => console.log(error.constructor.name, error.name, error.code));
}
