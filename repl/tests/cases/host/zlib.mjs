// Each format in each style, and what happens to input that is not what it should be.
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { promisify } from 'node:util';
import zlib from 'node:zlib';

const show = (name, work) =>
  Promise.try(work).then(
    (value) => console.log(name, value),
    (error) => console.log(name, error.name, error.code, error.errno, error.message),
  );
const capital = (name) => name[0].toUpperCase() + name.slice(1);
const bytewise = (buffer) => Readable.from([...buffer].map((byte) => Buffer.of(byte)));
const long = Array.from({ length: 30000 }, (_, index) => index).join();
const { constants } = zlib;

const pairs = { gzip: 'gunzip', deflate: 'inflate', deflateRaw: 'inflateRaw', brotliCompress: 'brotliDecompress', zstdCompress: 'zstdDecompress' };
for (const [pack, unpack] of Object.entries(pairs)) {
  const quick = pack === 'brotliCompress' ? { params: { [constants.BROTLI_PARAM_QUALITY]: 2 } } : {};
  const packer = (options) => zlib[`create${capital(pack)}`]({ ...quick, ...options });
  const unpacker = (options) => zlib[`create${capital(unpack)}`](options);
  const packed = zlib[`${pack}Sync`](long, quick);
  const short = zlib[`${pack}Sync`]('short text', quick);
  await show(pack, async () => [
    `${zlib[`${unpack}Sync`](packed)}` === long,
    `${await promisify(zlib[unpack])(await promisify(zlib[pack])(long, quick))}` === long,
    (await text(Readable.from([long]).pipe(packer()).pipe(unpacker({ chunkSize: 1000 })))) === long,
    await text(bytewise(short).pipe(unpacker())),
  ]);
  await show('  cut short', () => zlib[`${unpack}Sync`](packed.subarray(0, 100)));
  await show('  too large', () => promisify(zlib[unpack])(packed, { maxOutputLength: 1000 }));
  await show('  flush', async () => {
    const source = packer();
    source.write('so far');
    source.flush();
    return `${await once(source.pipe(unpacker()), 'data')}`;
  });
  if (pack === 'gzip') continue;
  await show('  dictionary', () => {
    const dictionary = Buffer.from(long.slice(0, 300));
    const small = zlib[`${pack}Sync`](dictionary, { dictionary });
    return [small.length < 40, zlib[`${unpack}Sync`](small, { dictionary }).equals(dictionary)];
  });
}

const member = zlib.gzipSync('one');
await show('members', () => `${zlib.unzipSync(Buffer.concat([member, member, Buffer.alloc(3)]))}`);
await show('frames', () => `${zlib.zstdDecompressSync(Buffer.concat([zlib.zstdCompressSync('a'), zlib.zstdCompressSync('b')]))}`);
await show('garbage', () => zlib.gunzipSync(Buffer.concat([member, Buffer.from('junk')])));
await show('refused garbage', () => zlib.gunzipSync(Buffer.concat([member, member]), { rejectGarbageAfterEnd: true }));
await show('checksum', () => zlib.gunzipSync(member.with(-5, 0)));
await show('no dictionary', () => zlib.inflateSync(zlib.deflateSync('a', { dictionary: Buffer.from('a') })));
await show('not zstd', () => zlib.zstdDecompressSync('not compressed'));
await show('not brotli', () => zlib.brotliDecompressSync(Buffer.alloc(20, 255)));
await show('pledge', () => text(zlib.createZstdCompress({ pledgedSrcSize: 5 }).end('four')));
await show('info', () => zlib.inflateSync(Buffer.concat([zlib.deflateSync(''), member]), { info: true }).engine.bytesWritten);
await show('params', async () => {
  const source = zlib.createDeflate({ level: 9 });
  source.write(long);
  source.params(0, constants.Z_DEFAULT_STRATEGY, () => source.end(long));
  const packed = Buffer.concat(await source.toArray());
  return [packed.length > long.length, `${zlib.inflateSync(packed)}` === long + long];
});
await show('a slow reader holds up the output', async () => {
  const bomb = zlib.createGunzip().end(zlib.gzipSync(Buffer.alloc(4 << 20)));
  while (bomb.readableLength < bomb.readableHighWaterMark) await new Promise((resolve) => setImmediate(resolve));
  await promisify(zlib.gzip)('meanwhile');
  return bomb.destroy().readableLength;
});
await show('level', () => zlib.gzipSync('', { level: 10 }));
await show('input', () => zlib.gzipSync(1));
await show('crc32', () => [zlib.crc32('hello'), zlib.crc32(Buffer.from('lo'), zlib.crc32('hel'))]);
