// Keys, signatures and ciphertexts that Node made are read here, and so are fresh ones of our own.
// With the argument `make` it prints such a set; with a file's path it reads that set.
import crypto from 'node:crypto';
import fs from 'node:fs';

const { RSA_NO_PADDING, RSA_PKCS1_PADDING, RSA_PKCS1_PSS_PADDING, RSA_PSS_SALTLEN_DIGEST } = crypto.constants;
const message = Buffer.from('a message');
const KINDS = {
  rsa: ['rsa', { modulusLength: 1536 }],
  p256: ['ec', { namedCurve: 'prime256v1' }],
  p384: ['ec', { namedCurve: 'P-384' }],
  p521: ['ec', { namedCurve: 'secp521r1' }],
  ed25519: ['ed25519'],
  x25519: ['x25519'],
};
const PSS = { padding: RSA_PKCS1_PSS_PADDING };
const SCHEMES = {
  rsa: [
    ...['md5', 'sha1', 'sha224', 'RSA-SHA256', 'sha384', 'sha512', 'sha512-256', 'sha3-256'].map((hash) => [hash]),
    ['sha256', PSS],
    ['sha1', { ...PSS, saltLength: 0 }],
    ['sha512', { ...PSS, saltLength: RSA_PSS_SALTLEN_DIGEST }],
  ],
  ec: [['sha1'], ['sha256'], ['sha512', { dsaEncoding: 'ieee-p1363' }]],
  ed25519: [[null]],
  x25519: [],
};
const PADDINGS = [{}, { oaepHash: 'sha256', oaepLabel: message }, { padding: RSA_PKCS1_PADDING }];
const ownStructure = { rsa: 'pkcs1', ec: 'sec1' };

function formsOf({ publicKey, privateKey }) {
  const type = privateKey.asymmetricKeyType;
  const forms = [publicKey, privateKey].map((key) => [key, { format: 'jwk' }]);
  for (const format of ['pem', 'der']) {
    forms.push([publicKey, { format, type: 'spki' }], [privateKey, { format, type: 'pkcs8' }]);
    if (type === 'rsa') forms.push([publicKey, { format, type: 'pkcs1' }]);
    if (ownStructure[type]) forms.push([privateKey, { format, type: ownStructure[type] }]);
  }
  return forms;
}

function make(type, options) {
  const pair = crypto.generateKeyPairSync(type, options);
  const key = pair.privateKey;
  const lock = (structure, cipher) => key.export({ format: 'pem', type: structure, cipher, passphrase: 'open' });
  return {
    jwk: key.export({ format: 'jwk' }),
    exports: digestOfExports(pair),
    locked: [lock('pkcs8', 'aes-192-cbc'), lock(ownStructure[type] ?? 'pkcs8', 'aes-256-cbc')],
    signatures: SCHEMES[type].map(([hash, more]) => crypto.sign(hash, message, { key, ...more }).toString('base64')),
    ciphertexts: (type === 'rsa' ? PADDINGS : []).map((more) =>
      crypto.publicEncrypt({ key, ...more }, message).toString('base64'),
    ),
    shared: type === 'ec' || type === 'x25519' ? crypto.diffieHellman(pair).toString('base64') : null,
  };
}

function digestOfExports(pair) {
  return crypto.hash('sha256', JSON.stringify(formsOf(pair).map(([key, options]) => key.export(options))));
}

function check(name, made) {
  const privateKey = crypto.createPrivateKey({ key: made.jwk, format: 'jwk' });
  const publicKey = crypto.createPublicKey(privateKey);
  const pair = { privateKey, publicKey };
  const type = publicKey.asymmetricKeyType;
  const reread = ([key, options]) =>
    (key === publicKey ? crypto.createPublicKey : crypto.createPrivateKey)({ key: key.export(options), ...options });
  console.log(name, type, publicKey.asymmetricKeyDetails, digestOfExports(pair) === made.exports);
  console.log(' forms', ...formsOf(pair).map((form) => reread(form).equals(form[0])));
  console.log(
    ' locked',
    ...made.locked.map((key) => crypto.createPrivateKey({ key, passphrase: 'open' }).equals(privateKey)),
  );
  for (const [at, [hash, more]] of SCHEMES[type].entries()) {
    const signature = Buffer.from(made.signatures[at], 'base64');
    const key = { key: publicKey, ...more };
    const streamed = hash && crypto.createVerify(hash).update('a ').update('message').verify(key, signature);
    console.log(
      ' ',
      hash,
      crypto.verify(hash, message, key, signature),
      streamed,
      crypto.verify(hash, message.subarray(1), key, signature),
    );
  }
  for (const [at, text] of made.ciphertexts.entries()) {
    console.log(' ', `${crypto.privateDecrypt({ key: privateKey, ...PADDINGS[at] }, Buffer.from(text, 'base64'))}`);
  }
  if (type === 'rsa') {
    const sealed = crypto.privateEncrypt(privateKey, message);
    console.log(' ', `${crypto.publicDecrypt(publicKey, sealed)}`);
    console.log(' ', crypto.publicDecrypt({ key: publicKey, padding: RSA_NO_PADDING }, sealed).subarray(0, 4));
  }
  if (made.shared) console.log(' shared', crypto.diffieHellman(pair).toString('base64') === made.shared);
}

const makeAll = () => Object.fromEntries(Object.entries(KINDS).map(([name, kind]) => [name, make(...kind)]));
const [given = new URL('lib/made-by-node.json', import.meta.url)] = process.argv.slice(2);
if (given === 'make') {
  console.log(JSON.stringify(makeAll(), null, 2));
} else {
  for (const set of [JSON.parse(fs.readFileSync(given, 'utf8')), makeAll()]) {
    for (const [name, made] of Object.entries(set)) check(name, made);
  }
  const certificate = fs.readFileSync(new URL('lib/key-of-certificate.pem', import.meta.url));
  console.log(crypto.createPublicKey(certificate).export({ format: 'jwk' }));
}
