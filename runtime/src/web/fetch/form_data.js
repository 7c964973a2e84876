'use strict';
// `FormData`, and its form as a body: https://xhr.spec.whatwg.org/#interface-formdata

const { Blob, File } = require('web/blob/blob');
const { defineInterface, definePairIteration, refuseCloning, showFields } = require('web/webidl/interface');

const usv = (value) => `${value}`.toWellFormed();

function toEntry(name, value, fileName) {
  if (!(value instanceof Blob)) return [usv(name), usv(value)];
  if (value instanceof File && fileName === undefined) return [usv(name), value];
  return [usv(name), new File([value], fileName ?? 'blob', { type: value.type, lastModified: value.lastModified })];
}

let entriesOf;

class FormData {
  #entries = [];

  static {
    entriesOf = (form) => form.#entries;
  }

  append(name, value, fileName = undefined) {
    this.#entries.push(toEntry(name, value, fileName));
  }

  delete(name) {
    this.#entries = this.#entries.filter(([key]) => key !== usv(name));
  }

  get(name) {
    return this.getAll(name)[0] ?? null;
  }

  getAll(name) {
    return this.#entries.filter(([key]) => key === usv(name)).map(([, value]) => value);
  }

  has(name) {
    return this.get(name) !== null;
  }

  set(name, value, fileName = undefined) {
    const entry = toEntry(name, value, fileName);
    const first = this.#entries.findIndex(([key]) => key === entry[0]);
    this.delete(entry[0]);
    this.#entries.splice(first < 0 ? this.#entries.length : first, 0, entry);
  }
}

definePairIteration(FormData, entriesOf);
defineInterface(FormData);
refuseCloning(FormData);
showFields(FormData, (form) =>
  Object.fromEntries(form.keys().map((key) => [key, form.getAll(key).length > 1 ? form.getAll(key) : form.get(key)])),
);

/** A form as a blob of the type `multipart/form-data`. */
function toMultipart(form) {
  const boundary = `----formdata-${require('web/crypto/crypto').randomUUID()}`;
  const withCrlf = (text) => text.replace(/\r\n?|\n/g, '\r\n');
  const quote = (text) => `"${text.replace(/["\r\n]/g, encodeURIComponent)}"`;
  const parts = entriesOf(form).flatMap(([name, value]) => {
    const head = `--${boundary}\r\nContent-Disposition: form-data; name=${quote(withCrlf(name))}`;
    if (typeof value === 'string') return `${head}\r\n\r\n${withCrlf(value)}\r\n`;
    return [
      `${head}; filename=${quote(value.name)}\r\nContent-Type: ${value.type || 'application/octet-stream'}\r\n\r\n`,
      value,
      '\r\n',
    ];
  });
  return new Blob([...parts, `--${boundary}--\r\n`], { type: `multipart/form-data; boundary=${boundary}` });
}

module.exports = { FormData, toMultipart };
