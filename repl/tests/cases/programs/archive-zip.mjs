// A zip file is written by archiver and read by yauzl.
import fs from 'node:fs';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { promisify } from 'node:util';
import { ZipArchive } from 'archiver';
import yauzl from 'yauzl';
import { folderWith } from './lib/scratch.mjs';

const folder = folderWith({ 'site/index.html': '<h1>Hi</h1>', 'site/css/a.css': 'b{}'.repeat(50_000) });
const archive = new ZipArchive({ zlib: { level: 9 } });
const written = pipeline(archive, fs.createWriteStream(`${folder}/site.zip`));
await archive.append('überall', { name: 'note.txt' }).directory(`${folder}/site`, 'www').finalize();
await written;
const zip = await promisify(yauzl.open)(`${folder}/site.zip`, { autoClose: false });
const entries = [];
await new Promise((resolve) => zip.on('entry', (entry) => entries.push(entry)).on('end', resolve));
for (const entry of entries.sort((a, b) => (a.fileName < b.fileName ? -1 : 1))) {
  const content = await text(await promisify(zip.openReadStream).call(zip, entry));
  console.log(entry.fileName, entry.crc32, entry.uncompressedSize, content.slice(0, 12));
}
zip.close();
