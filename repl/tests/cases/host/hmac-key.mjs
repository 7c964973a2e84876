// An HMAC made with a key object, and the same through Web Crypto.
import { KeyObject, createHmac, createSecretKey } from 'node:crypto';

const key = createSecretKey(Buffer.from('example'));
console.log(key instanceof KeyObject, key.type, createHmac('sha256', key).update('text').digest('hex'));
const webKey = await crypto.subtle.importKey('raw', Buffer.from('example'), { name: 'HMAC', hash: 'SHA-256' }, false, [
  'sign',
]);
console.log(Buffer.from(await crypto.subtle.sign('HMAC', webKey, Buffer.from('text'))).toString('hex'));
