// Writes that are cut short and searches that go far, on plain and on shared memory.
const TEXTS = {
  utf8: 'aé€😀b',
  utf16le: 'a😀b',
  latin1: 'aéÿbc',
  hex: '0102030405060708',
  base64: 'AQ\n\nID  BAUG\r\nBwg=',
};
for (const Memory of [ArrayBuffer, SharedArrayBuffer]) {
  for (const [encoding, text] of Object.entries(TEXTS)) {
    const results = [];
    for (let room = 0; room <= 11; room++) {
      const buffer = Buffer.from(new Memory(16), 2, 12).fill(0xee);
      results.push(`${buffer.write(text, 1, room, encoding)}:${buffer.toString('hex', 1, room + 2)}`);
    }
    console.log(encoding, ...results);
    console.log(Buffer.from(new Memory(6)).fill(text, 1, 5, encoding));
  }

  const long = Buffer.from(new Memory(40_000));
  const misses = [];
  for (const at of [0, 511, 512, 513, 514, 4118, 4119, 4120, 35_879, 35_880, 39_484, 39_485, 39_997]) {
    long.fill(0).write('abc', at);
    const found = [long.indexOf('abc'), long.lastIndexOf('abc'), long.indexOf('abc', at), long.lastIndexOf('abc', at)];
    if (found.some((place) => place !== at) || long.includes('abc', at + 1)) misses.push(at);
  }
  console.log(misses, long.indexOf('', 7), long.lastIndexOf(''), long.lastIndexOf('abc', 39_996));

  const target = new Uint8Array(new Memory(8), 2, 5).fill(1);
  const { read, written } = new TextEncoder().encodeInto('a€€', target);
  console.log(read, written, target.join());
}
