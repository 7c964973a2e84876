// Levels, formats, a child logger, and a file that is read back.
import { once } from 'node:events';
import fs from 'node:fs';
import winston from 'winston';
import { folderWith } from './lib/scratch.mjs';

const { combine, errors, json, simple, splat } = winston.format;
const filename = `${folderWith({})}/app.log`;
const file = new winston.transports.File({ filename, level: 'warn', format: json() });
const logger = winston.createLogger({
  format: combine(errors(), splat()),
  transports: [new winston.transports.Console({ format: simple() }), file],
});
logger.info('picked %d pears', 12);
logger.debug('not shown');
logger.child({ row: 3 }).warn('frost', { degrees: -2 });
logger.error(new RangeError('no ladder'));
const closed = once(file, 'finish');
logger.end();
await closed;
console.log(fs.readFileSync(filename, 'utf8'));
