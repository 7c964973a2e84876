// A stream that has nothing new waits, and one whose destination has left goes on.
import { PassThrough, Readable, Writable } from 'node:stream';
import { setImmediate as nextRound } from 'node:timers/promises';

async function scene(title, play) {
  const events = [];
  const note = (event) => {
    if (events.push(event) > 100) throw new Error(`${title}: the event loop is starved`);
  };
  await play(note);
  for (let round = 0; round < 5; round++) await nextRound();
  console.log(`${title}:`, events.join(' '));
}

await scene('short reads', async (note) => {
  const input = new PassThrough({ encoding: 'utf8' });
  (function readRecords() {
    for (let record; (record = input.read(3)) !== null; ) note(record);
    note('short');
    input.once('readable', readRecords);
  })();
  for (const piece of ['a', 'b', 'cd', 'efg']) {
    input.write(piece);
    await nextRound();
  }
  input.end();
});

for (const empty of ['', Buffer.alloc(0), undefined]) {
  for (const event of ['data', 'readable']) {
    await scene(`empty push under ${event}`, async (note) => {
      const source = new Readable({
        read() {
          note('asked');
          this.push(empty);
        },
      });
      source.on(event, (chunk) => note(`got(${chunk ?? source.read()})`));
      await nextRound();
      source.push('a');
    });
  }
}

await scene('half a character', (note) => {
  const pieces = [[0xe2], [0x82], [0xac], null];
  const source = new Readable({ encoding: 'utf8', read: () => source.push(pieces[0] && Buffer.from(pieces.shift())) });
  source.on('data', note).on('end', () => note('end'));
});

await scene('another destination after unpipe', (note) => {
  const source = Readable.from(['a', 'b', 'c']);
  const second = new Writable({ objectMode: true, write: (chunk, _, done) => done(void note(chunk)) });
  const first = new Writable({
    objectMode: true,
    highWaterMark: 1,
    write(chunk) {
      note(`first(${chunk})`);
      source.unpipe(first).pipe(second);
    },
  });
  source.on('end', () => note('end')).pipe(first);
});

await scene('a listener outlives a full destination', async (note) => {
  const source = Readable.from(['a', 'b', 'c']);
  const full = new Writable({ objectMode: true, highWaterMark: 1, write() {} });
  source.on('data', note).pipe(full);
  await nextRound();
  note('unpipe');
  source.unpipe(full);
});
