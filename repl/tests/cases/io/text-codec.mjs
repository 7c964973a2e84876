// TextEncoder and TextDecoder.
import { attempt } from './lib/attempt.mjs';

const encoder = new TextEncoder();
const bytes = encoder.encode('\ufeffé😀\udc00');
console.log(bytes, encoder.encode(), encoder.encode(12), encoder.encoding, String(encoder));
const room = new Uint8Array(6).fill(1);
console.log(encoder.encodeInto('aé😀', room), room);
const streaming = new TextDecoder();
console.log([...bytes].map((byte) => streaming.decode(Uint8Array.of(byte), { stream: true })), streaming.decode());
attempt(
  () => [streaming.decode(Uint8Array.of(0xe2), { stream: true }), streaming.decode(), streaming.decode(bytes.buffer)],
  () => new TextDecoder('utf8', { ignoreBOM: true }).decode(new DataView(bytes.buffer)).length,
  () => ['latin1', ' UTF-16 ', 'sjis'].map((label) => new TextDecoder(label).encoding),
  () => new TextDecoder('utf-16be').decode(Uint8Array.of(0, 65, 0x20, 0xac)),
  () => new TextDecoder('shift_jis').decode(Uint8Array.of(0x82, 0xa0)),
  () => new TextDecoder('utf-8', { fatal: true }).decode(Uint8Array.of(0xc3)),
  () => new TextDecoder('nope'),
  () => streaming.decode('text'),
  () => encoder.encodeInto('a', []),
);
