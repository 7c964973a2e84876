// @ts-check
'use strict';
// The blobs that `URL.createObjectURL` has given a name, which stay in memory until that is revoked.

const { invalidType } = require('host/validate');
const { Blob } = require('web/blob/blob');

/** @type {Map<string, any>} */
const blobs = new Map();

/** @param {unknown} url */
const withoutExtras = (url) => `${url}`.split(/[?#]/, 1)[0];

/** @param {unknown} blob */
function createObjectURL(blob) {
  if (!(blob instanceof Blob)) throw invalidType('obj', 'an instance of Blob', blob);
  const url = `blob:nodedata:${require('web/crypto/crypto').crypto.randomUUID()}`;
  blobs.set(url, blob);
  return url;
}

/** @param {unknown} url */
function revokeObjectURL(url) {
  blobs.delete(withoutExtras(url));
}

/** @param {unknown} url */
function resolveObjectURL(url) {
  const blob = blobs.get(withoutExtras(url));
  return blob && new Blob([blob], { type: blob.type });
}

module.exports = { createObjectURL, resolveObjectURL, revokeObjectURL };
