// File streams on other functions than the usual, file handles, and the smaller members of `fs`.
import constants from 'node:constants';
import { once } from 'node:events';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { text } from 'node:stream/consumers';

const folder = fs.mkdtempDisposableSync(path.join(os.tmpdir(), 'case-'));
const file = path.join(folder.path, 'a');

const calls = [];
const logged =
  (name) =>
  (fd, ...rest) => (calls.push(name), fs[name](fd, ...rest));
const twoBytes = (fd, buffer, offset, length, position, done) =>
  logged('write')(fd, buffer, offset, Math.min(length, 2), position, done);
const own = { open: logged('open'), close: logged('close'), read: logged('read'), fsync: logged('fsync') };
await once(fs.createWriteStream(file, { fs: { ...own, write: twoBytes }, flush: true }).end('hello'), 'close');
const input = fs.createReadStream(file, { fs: own, start: 1, end: 3 });
console.log(await Promise.all([text(input), once(input, 'close')]), calls.join(' '));

const handle = await fs.promises.open(file, 'r+');
handle.on('close', () => console.log('closing'));
handle.createWriteStream({ start: 5 }).write(' world');
await handle.close();
console.log(fs.readFileSync(file, 'utf8'), handle.fd, await handle.stat().catch((error) => error.code));

const leaving = await fs.promises.open(file);
const moved = structuredClone(leaving, { transfer: [leaving] });
console.log(leaving.fd, await new Response(moved.readableWebStream({ autoClose: true })).text(), moved.fd);

// So graceful-fs reports a failure.
class Older extends fs.ReadStream {
  open() {
    fs.open(this.path, (error) => this.destroy().emit('error', error));
  }
}
console.log((await once(new Older(`${file}-absent`), 'error'))[0].code);

const fd = fs.openSync(file);
console.log(fs.readSync(fd, Buffer.alloc(4), 0, 4, 2n ** 60n), fs.readSync(fd, Buffer.alloc(4), { position: 9n }));
fs.closeSync(fd);
console.log(fs.readFileSync(file, { buffer: Buffer.alloc(20) }));

const blob = await fs.openAsBlob(file, { type: 'text/plain' });
console.log(blob.size, blob.type, await blob.text());
console.log(Object.keys(fs.statfsSync(file)).join(), typeof (await fs.promises.statfs(file, { bigint: true })).blocks);
console.log(constants.ENOENT, constants.SIGKILL, constants.O_RDWR, fs.constants.COPYFILE_FICLONE_FORCE);
for (const realpath of [fs.realpathSync, fs.realpathSync.native]) {
  try {
    realpath(path.join(folder.path, 'no/such'));
  } catch (error) {
    console.log(error.syscall, path.relative(folder.path, error.path));
  }
}

folder.remove();
console.log(fs.existsSync(folder.path));
