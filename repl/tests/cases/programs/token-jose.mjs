// Signed and encrypted tokens through the web's crypto, with keys that pass through JWK and PEM.
import * as jose from 'jose';

for (const alg of ['ES256', 'ES384', 'EdDSA', 'RS256', 'PS256']) {
  const pair = await jose.generateKeyPair(alg, { extractable: true });
  const signer = await jose.importPKCS8(await jose.exportPKCS8(pair.privateKey), alg);
  const keys = jose.createLocalJWKSet({ keys: [await jose.exportJWK(pair.publicKey)] });
  const token = await new jose.SignJWT({ sub: 'ann' }).setProtectedHeader({ alg }).sign(signer);
  const forged = token.replace(/\.\w+\./, `.${jose.base64url.encode('{"sub":"bob"}')}.`);
  console.log(alg, (await jose.jwtVerify(token, keys)).payload, await jose.jwtVerify(forged, keys).catch((error) => error.code));
}
const secret = new Uint8Array(32).fill(7);
console.log(await new jose.SignJWT({ a: 1 }).setProtectedHeader({ alg: 'HS256' }).sign(secret));
for (const [alg, enc] of [['dir', 'A256GCM'], ['A256KW', 'A128CBC-HS256'], ['RSA-OAEP-256', 'A128GCM'], ['ECDH-ES', 'A256GCM']]) {
  const pair = /RSA|ECDH/.test(alg) ? await jose.generateKeyPair(alg) : { publicKey: secret, privateKey: secret };
  const token = await new jose.EncryptJWT({ pin: 1234 }).setProtectedHeader({ alg, enc }).encrypt(pair.publicKey);
  console.log(alg, (await jose.jwtDecrypt(token, pair.privateKey)).payload);
}
