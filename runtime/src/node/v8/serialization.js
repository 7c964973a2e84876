// @ts-check
'use strict';
// `v8.serialize`, `v8.deserialize` and their classes. The format itself is in `web/clone`.

const { Buffer } = require('buffer');
const { requiringNew } = require('web/messaging/guarded_class');

/** A view's class is written as its place in this list. */
const VIEW_CLASSES = [
  Int8Array,
  Uint8Array,
  Uint8ClampedArray,
  Int16Array,
  Uint16Array,
  Int32Array,
  Uint32Array,
  Float32Array,
  Float64Array,
  DataView,
  Buffer,
  BigInt64Array,
  BigUint64Array,
  Float16Array,
];
const VIEW_NAMES = VIEW_CLASSES.map((Class) => Class.name);

/** @param {string} message */
const wrongType = (message) => Object.assign(new TypeError(message), { code: 'ERR_INVALID_ARG_TYPE' });

/**
 * @param {unknown} value
 * @param {string} name
 * @returns {asserts value is ArrayBufferView}
 */
function checkView(value, name) {
  if (!ArrayBuffer.isView(value)) throw wrongType(`${name} must be a TypedArray or a DataView`);
}

/**
 * @template T
 * @param {T | undefined} result
 * @param {string} step
 */
function orFail(result, step) {
  if (result === undefined) throw new Error(`${step}() failed`);
  return result;
}

class Serializer {
  #writer = natives.newWriter();
  #takesViews = false;
  /** @type {Map<ArrayBuffer, number>} */
  #transferred = new Map();

  writeHeader() {
    natives.writeHeader(this.#writer);
  }

  /** @param {unknown} value */
  writeValue(value) {
    /** @type {any} */
    const subclassed = this;
    const hooks = {
      error: (/** @type {string} */ message) => subclassed._getDataCloneError(message),
      writeHostObject(/** @type {object} */ object) {
        if (typeof subclassed._writeHostObject === 'function') return subclassed._writeHostObject(object);
        throw hooks.error(`#<${object.constructor?.name}> could not be cloned.`);
      },
      idOfBuffer: (/** @type {ArrayBuffer} */ buffer) => this.#transferred.get(buffer),
      idOfSharedBuffer: (/** @type {SharedArrayBuffer} */ buffer) =>
        typeof subclassed._getSharedArrayBufferId === 'function'
          ? subclassed._getSharedArrayBufferId(buffer) >>> 0
          : undefined,
    };
    natives.writeValue(this.#writer, value, hooks, this.#takesViews);
    return true;
  }

  releaseBuffer() {
    return Buffer.from(natives.takeBytes(this.#writer));
  }

  /**
   * @param {number} id
   * @param {ArrayBuffer} arrayBuffer
   */
  transferArrayBuffer(id, arrayBuffer) {
    if (!require('util/types').isArrayBuffer(arrayBuffer)) throw wrongType('arrayBuffer must be an ArrayBuffer');
    this.#transferred.set(arrayBuffer, id >>> 0);
  }

  /** @param {number} value */
  writeUint32(value) {
    natives.writeInteger(this.#writer, 0, value >>> 0);
  }

  /**
   * @param {number} high
   * @param {number} low
   */
  writeUint64(high, low) {
    natives.writeInteger(this.#writer, high >>> 0, low >>> 0);
  }

  /** @param {number} value */
  writeDouble(value) {
    natives.writeDouble(this.#writer, +value);
  }

  /** @param {unknown} source */
  writeRawBytes(source) {
    checkView(source, 'source');
    natives.writeRawBytes(this.#writer, source);
  }

  /** @param {unknown} flag */
  _setTreatArrayBufferViewsAsHostObjects(flag) {
    this.#takesViews = Boolean(flag);
  }
}

Object.assign(Serializer.prototype, { _getDataCloneError: Error });
const PublicSerializer = requiringNew(Serializer);

class Deserializer {
  #reader;
  /** @type {Map<number, ArrayBufferLike>} */
  #transferred = new Map();

  /** @param {unknown} buffer */
  constructor(buffer) {
    checkView(buffer, 'buffer');
    this.#reader = natives.newReader(buffer);
    this.buffer = buffer;
  }

  readHeader() {
    natives.readHeader(this.#reader);
    return true;
  }

  /** @returns {number} */
  getWireFormatVersion() {
    return natives.versionOf(this.#reader) ?? 0;
  }

  /** @returns {unknown} */
  readValue() {
    /** @type {any} */
    const subclassed = this;
    return natives.readValue(this.#reader, {
      readHostObject() {
        if (typeof subclassed._readHostObject === 'function') return subclassed._readHostObject();
        throw new Error('Unable to deserialize cloned data.');
      },
      bufferOfId: (/** @type {number} */ id) => this.#transferred.get(id),
    });
  }

  /**
   * @param {number} id
   * @param {ArrayBufferLike} arrayBuffer
   */
  transferArrayBuffer(id, arrayBuffer) {
    if (!require('util/types').isAnyArrayBuffer(arrayBuffer)) {
      throw wrongType('arrayBuffer must be an ArrayBuffer or SharedArrayBuffer');
    }
    this.#transferred.set(id >>> 0, arrayBuffer);
  }

  /** @returns {number} */
  readUint32() {
    return orFail(natives.readInteger(this.#reader), 'ReadUint32')[1];
  }

  /** @returns {[number, number]} */
  readUint64() {
    return orFail(natives.readInteger(this.#reader), 'ReadUint64');
  }

  /** @returns {number} */
  readDouble() {
    return orFail(natives.readDouble(this.#reader), 'ReadDouble');
  }

  /**
   * Passes so many bytes, and gives where they start.
   * @param {number} length
   * @returns {number}
   */
  _readRawBytes(length) {
    return orFail(length < 0 ? undefined : natives.skipBytes(this.#reader, +length), 'ReadRawBytes');
  }

  /** @param {number} length */
  readRawBytes(length) {
    const start = this._readRawBytes(length);
    return Buffer.from(this.buffer.buffer, this.buffer.byteOffset + start, length);
  }
}

const PublicDeserializer = requiringNew(Deserializer);

/** It writes only the bytes that a view sees, and not its whole buffer. */
class DefaultSerializer extends PublicSerializer {
  constructor() {
    super();
    this._setTreatArrayBufferViewsAsHostObjects(true);
  }

  /** @param {any} view */
  _writeHostObject(view) {
    if (!ArrayBuffer.isView(view)) {
      const message = `Unserializable host object: ${require('inspect').inspect(view)}`;
      throw /** @type {any} */ (this)._getDataCloneError(message);
    }
    const builtInName = Reflect.get(Uint8Array.prototype, Symbol.toStringTag, view) ?? 'DataView';
    this.writeUint32(VIEW_NAMES.indexOf(view.constructor === Buffer ? 'Buffer' : builtInName));
    this.writeUint32(view.byteLength);
    this.writeRawBytes(view);
  }
}

class DefaultDeserializer extends /** @type {typeof Deserializer} */ (PublicDeserializer) {
  _readHostObject() {
    const Class = VIEW_CLASSES[this.readUint32()];
    const bytes = this.readRawBytes(this.readUint32());
    if (Class === Buffer) return bytes;
    const size = Class?.BYTES_PER_ELEMENT ?? 1;
    if (!Class || bytes.length % size !== 0) throw new Error('Unable to deserialize cloned data.');
    const aligned = bytes.byteOffset % size === 0 ? bytes : new Uint8Array(bytes);
    return new Class(aligned.buffer, aligned.byteOffset, bytes.length / size);
  }
}

/** @param {unknown} value */
function serialize(value) {
  const serializer = new DefaultSerializer();
  serializer.writeHeader();
  serializer.writeValue(value);
  return serializer.releaseBuffer();
}

/** @param {unknown} buffer */
function deserialize(buffer) {
  const deserializer = new DefaultDeserializer(buffer);
  deserializer.readHeader();
  return deserializer.readValue();
}

module.exports = {
  Serializer: PublicSerializer,
  Deserializer: PublicDeserializer,
  DefaultSerializer,
  DefaultDeserializer,
  deserialize,
  serialize,
};
