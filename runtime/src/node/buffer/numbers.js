'use strict';
// The methods of `Buffer` that read and write numbers.

const { checkType, invalidType, outOfRange } = require('host/validate');

const scratch = new DataView(new ArrayBuffer(8));
const scratchBytes = new Uint8Array(scratch.buffer);

function checkWidth(size) {
  checkType(size, 'byteLength', 'number');
  if (Math.floor(size) !== size) throw outOfRange('byteLength', 'an integer', size);
  if (size < 1 || size > 6) throw outOfRange('byteLength', '>= 1 and <= 6', size);
}

function valueOutOfRange(value, size, isSigned, suffix = '') {
  const bits = size * 8 - Number(isSigned);
  if (size <= 4) return outOfRange('value', `>= ${isSigned ? -(2 ** bits) : 0} and <= ${2 ** bits - 1}`, value);
  const power = `2${suffix} ** ${bits}${suffix}`;
  return outOfRange('value', `>= ${isSigned ? `-(${power})` : `0${suffix}`} and < ${power}`, value);
}

/** `outside` makes the error for a buffer that is too short for any offset. */
exports.defineNumberMethods = function (prototype, outside) {
  function checkPlace(buffer, offset, size) {
    if (typeof offset === 'number' && buffer[offset] !== undefined && offset + size <= buffer.length) return;
    checkType(offset, 'offset', 'number');
    if (Math.floor(offset) !== offset) throw outOfRange('offset', 'an integer', offset);
    throw buffer.length < size ? outside() : outOfRange('offset', `>= 0 and <= ${buffer.length - size}`, offset);
  }

  function readInteger(buffer, offset, size, isSigned, isLittle) {
    checkPlace(buffer, offset, size);
    const step = isLittle ? -1 : 1;
    let at = isLittle ? offset + size - 1 : offset;
    let value = isSigned ? (buffer[at] << 24) >> 24 : buffer[at];
    for (let left = size - 1; left > 0; left--) value = value * 256 + buffer[(at += step)];
    return value;
  }

  function writeInteger(buffer, given, offset, size, isSigned, isLittle) {
    const value = +given;
    const limit = 2 ** (isSigned ? size * 8 - 1 : size * 8);
    if (value > limit - 1 || value < (isSigned ? -limit : 0)) throw valueOutOfRange(value, size, isSigned);
    checkPlace(buffer, offset, size);
    for (let index = 0, rest = Math.trunc(value); index < size; index++, rest = Math.floor(rest / 256)) {
      buffer[isLittle ? offset + index : offset + size - 1 - index] = rest;
    }
    return offset + size;
  }

  function define(name, read, write) {
    for (const spelling of [name, name.replace('UInt', 'Uint')]) {
      prototype[`read${spelling}`] = read;
      prototype[`write${spelling}`] = write;
    }
  }

  function defineFixed(name, size, isSigned, isLittle) {
    define(
      name,
      function (offset = 0) {
        return readInteger(this, offset, size, isSigned, isLittle);
      },
      function (value, offset = 0) {
        return writeInteger(this, value, offset, size, isSigned, isLittle);
      },
    );
  }

  function defineVariable(name, isSigned, isLittle) {
    define(
      name,
      function (offset, byteLength) {
        checkWidth(byteLength);
        return readInteger(this, offset, byteLength, isSigned, isLittle);
      },
      function (value, offset, byteLength) {
        checkWidth(byteLength);
        return writeInteger(this, value, offset, byteLength, isSigned, isLittle);
      },
    );
  }

  /** `type` is `DataView`'s name for it, and `check` may refuse a value. */
  function defineThroughView(name, type, size, isLittle, check) {
    const [get, set] = [scratch[`get${type}`], scratch[`set${type}`]];
    define(
      name,
      function (offset = 0) {
        checkPlace(this, offset, size);
        for (let index = 0; index < size; index++) scratchBytes[index] = this[offset + index];
        return get.call(scratch, 0, isLittle);
      },
      function (value, offset = 0) {
        check?.(value);
        checkPlace(this, offset, size);
        set.call(scratch, 0, value, isLittle);
        for (let index = 0; index < size; index++) this[offset + index] = scratchBytes[index];
        return offset + size;
      },
    );
  }

  const fits = (cut, isSigned) => (value) => {
    if (typeof value !== 'bigint') throw invalidType('value', 'of type bigint', value);
    if (cut(64, value) !== value) throw valueOutOfRange(value, 8, isSigned, 'n');
  };

  defineFixed('Int8', 1, true, true);
  defineFixed('UInt8', 1, false, true);
  for (const order of ['LE', 'BE']) {
    const isLittle = order === 'LE';
    for (const kind of ['Int', 'UInt']) {
      defineFixed(`${kind}16${order}`, 2, kind === 'Int', isLittle);
      defineFixed(`${kind}32${order}`, 4, kind === 'Int', isLittle);
      defineVariable(kind + order, kind === 'Int', isLittle);
    }
    defineThroughView(`Float${order}`, 'Float32', 4, isLittle);
    defineThroughView(`Double${order}`, 'Float64', 8, isLittle);
    defineThroughView(`BigInt64${order}`, 'BigInt64', 8, isLittle, fits(BigInt.asIntN, true));
    defineThroughView(`BigUInt64${order}`, 'BigUint64', 8, isLittle, fits(BigInt.asUintN, false));
  }
};
