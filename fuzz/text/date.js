// The target for dates.

import { expectSame } from './invariant.js';

export const samples = [
  '2024-02-29T23:59:59.999Z',
  '+275760-09-13T00:00:00.000+00:00',
  '-000001-12-31T24:00-23:59',
  '1970-01',
  '2021-03-14 02:30:00.123456',
  'Tue Mar 05 2024 10:20:30 GMT+0530 (India (Standard) Time)',
  'Thu, 01 Jan 1970 00:00:00 GMT',
  'December 17, 1995 3:24 PM EST',
  '12/31/99 12:00:00 am UTC-8',
  '5-Sep-2001 1:2:3.4 +01:30',
];

export const words = [...'- + : . , / ( ) T Z GMT UTC PDT am PM Jan February Sun 0 00 24 60 000000'.split(' '), ' '];

export function check(text) {
  const time = Date.parse(text);
  const date = new Date(text);
  expectSame(date.getTime(), time, 'the constructor reads as Date.parse does');
  if (Number.isNaN(time)) return false;
  expectSame(Number.isInteger(time) && Math.abs(time) <= 8.64e15, true, `${time} is a time value`);
  expectSame(Date.parse(date.toISOString()), time, 'toISOString reads back');
  const fields = ['Month', 'Date', 'Hours', 'Minutes', 'Seconds', 'Milliseconds'].map((name) => date[`getUTC${name}`]());
  // Years below 100 are read as two-digit ones, and old zones have seconds that toString leaves out.
  if (date.getUTCFullYear() < 100) return true;
  expectSame(Date.UTC(date.getUTCFullYear(), ...fields), time, 'the fields make up the time');
  const seconds = time - date.getUTCMilliseconds();
  expectSame(Date.parse(date.toUTCString()), seconds, 'toUTCString reads back');
  if (date.getUTCFullYear() > 1972) expectSame(Date.parse(date.toString()), seconds, 'toString reads back');
  return true;
}
