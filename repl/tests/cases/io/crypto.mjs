// Hashes and randomness.
import nodeCrypto, { createHash, createHmac, randomBytes, randomFillSync, randomInt, timingSafeEqual } from 'node:crypto';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { attempt, settle } from './lib/attempt.mjs';

for (const name of ['md5', 'sha1', 'sha224', 'SHA-256', 'sha384', 'sha512', 'sha512-256']) {
  console.log(createHash(name).update('é').update('ff', 'hex').update(new Uint16Array([1])).digest('base64'));
  console.log(createHmac(name, 'k'.repeat(200)).update('text').digest('base64url'));
}
const partial = createHash('md5').update('a');
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;
attempt(
  () => [partial.copy().update('b').digest('hex'), partial.digest(), nodeCrypto.hash('sha1', 'a')],
  () => partial.digest(),
  () => createHash('nope'),
  () => createHash('md5').update(1),
  () => [UUID.test(crypto.randomUUID()), crypto.randomUUID() === nodeCrypto.randomUUID(), randomBytes(16).equals(randomBytes(16))],
  () => [...new Set(Array.from({ length: 200 }, () => randomInt(-1, 2)))].sort(),
  () => [...randomFillSync(new BigUint64Array(3), 1, 1)].map(Boolean),
  () => crypto.getRandomValues(new BigInt64Array(2)).every(Boolean),
  () => crypto.getRandomValues(new Float32Array(1)),
  () => crypto.getRandomValues(new Uint8Array(65537)),
  () => randomBytes(-1),
  () => randomInt(3, 3),
  () => [timingSafeEqual(Buffer.of(1), Uint8Array.of(1)), timingSafeEqual(Buffer.of(1), Buffer.of(2))],
  () => timingSafeEqual(Buffer.of(1), Buffer.of()),
);
await settle(
  () => crypto.subtle.digest('SHA-1', Buffer.from('a')),
  () => crypto.subtle.digest({ name: 'MD5' }, Buffer.from('a')),
  async () => (await promisify(randomBytes)(3)).length,
  () => Readable.from(['a', 'b']).pipe(createHash('md5')).setEncoding('hex').toArray(),
  async () => {
    const hash = createHash('md5');
    await pipeline(Readable.from(['a', 'b']), hash);
    return hash.digest('hex');
  },
);
