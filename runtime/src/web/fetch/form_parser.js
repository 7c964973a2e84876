// @ts-check
'use strict';
// Reads a body as a form: https://fetch.spec.whatwg.org/#dom-body-formdata

const { File } = require('web/blob/blob');
const { TextDecoder, TextEncoder } = require('web/encoding/text_codec');
const { FormData } = require('web/fetch/form_data');

const CR = 13;
const LF = 10;
const DASH = 45;
/** `; name=value`, where the value may be in quotes. */
const PARAMETER = /;\s*([^\s;=]+)\s*=\s*(?:"([^"]*)"|([^;]*))/g;

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });
const encoder = new TextEncoder();

/** @param {string} why */
const malformed = (why) => new TypeError('Failed to parse body as FormData.', { cause: new TypeError(why) });

/** A header's value without its parameters, and those by their names. Both are in lower case. @param {string} header */
function splitHeader(header) {
  /** @type {Map<string, string>} */
  const parameters = new Map();
  for (const [, name, quoted, plain] of header.matchAll(PARAMETER)) {
    if (!parameters.has(name.toLowerCase())) parameters.set(name.toLowerCase(), quoted ?? plain.trim());
  }
  return { essence: header.split(';', 1)[0].trim().toLowerCase(), parameters };
}

/** @type {(bytes: Uint8Array, wanted: Uint8Array, at: number) => boolean} */
function standsAt(bytes, wanted, at) {
  for (let index = 0; index < wanted.length; index++) if (bytes[at + index] !== wanted[index]) return false;
  return true;
}

/** @type {(bytes: Uint8Array, wanted: Uint8Array, from: number) => number} */
function find(bytes, wanted, from) {
  let at = bytes.indexOf(wanted[0], from);
  while (at >= 0 && !standsAt(bytes, wanted, at)) at = bytes.indexOf(wanted[0], at + 1);
  return at;
}

/** Browsers escape only these three in a name. @param {string} name */
const unescapeName = (name) => name.replace(/%(?:0A|0D|22)/gi, decodeURIComponent);

/** @param {Map<string, string>} parameters */
function fileNameOf(parameters) {
  const extended = /^utf-8'[^']*'(.*)/i.exec(parameters.get('filename*') ?? '');
  const plain = parameters.get('filename');
  if (!extended) return plain && unescapeName(plain);
  try {
    return decodeURIComponent(extended[1]);
  } catch {
    throw malformed('a file name is not valid UTF-8');
  }
}

const BLANK_LINE = Uint8Array.of(CR, LF, CR, LF);

/** `part` starts with the line break after its boundary. @type {(form: any, part: Uint8Array) => void} */
function addPart(form, part) {
  const headEnd = find(part, BLANK_LINE, 0);
  if (headEnd < 0) throw malformed('the headers of a part do not end');
  /** @type {Map<string, string>} */
  const headers = new Map();
  for (const line of decoder.decode(part.subarray(2, headEnd)).split('\r\n')) {
    const colon = line.indexOf(':');
    if (colon <= 0) throw malformed('a header of a part has no name');
    headers.set(line.slice(0, colon).trim().toLowerCase(), line.slice(colon + 1).trim());
  }
  const { essence, parameters } = splitHeader(headers.get('content-disposition') ?? '');
  const name = parameters.get('name');
  if (essence !== 'form-data' || name === undefined) throw malformed('a part has no name');
  let content = part.subarray(headEnd + BLANK_LINE.length);
  if (headers.get('content-transfer-encoding')?.toLowerCase() === 'base64') content = fromBase64(content);
  const fileName = fileNameOf(parameters);
  const type = headers.get('content-type') ?? 'text/plain';
  form.append(
    unescapeName(name),
    fileName === undefined ? decoder.decode(content) : new File([content], fileName, { type }),
  );
}

/** @param {Uint8Array} content */
function fromBase64(content) {
  try {
    return /** @type {any} */ (Uint8Array).fromBase64(decoder.decode(content));
  } catch {
    throw malformed('a part is not valid base64');
  }
}

/** @type {(bytes: Uint8Array, boundary: string | undefined) => unknown} */
function parseMultipart(bytes, boundary) {
  if (!boundary) throw malformed('missing boundary in content-type header');
  const delimiter = encoder.encode(`\r\n--${boundary}`);
  const form = new FormData();
  // What comes before the first boundary, and after the last, does not count.
  let at = standsAt(bytes, delimiter.subarray(2), 0) ? -2 : find(bytes, delimiter, 0);
  if (at === -1) throw malformed('no boundary found in multipart body');
  for (;;) {
    let start = at + delimiter.length;
    if (bytes[start] === DASH && bytes[start + 1] === DASH) return form;
    while (bytes[start] === 32 || bytes[start] === 9) start++;
    if (bytes[start] !== CR || bytes[start + 1] !== LF) throw malformed('expected CRLF after a boundary');
    at = find(bytes, delimiter, start);
    if (at < 0) throw malformed('the last boundary is missing');
    addPart(form, bytes.subarray(start, at));
  }
}

/** @type {(bytes: Uint8Array, contentType: string | null) => unknown} */
exports.parseForm = function (bytes, contentType) {
  const { essence, parameters } = splitHeader(contentType ?? '');
  if (essence === 'multipart/form-data') return parseMultipart(bytes, parameters.get('boundary'));
  if (essence !== 'application/x-www-form-urlencoded') {
    throw new TypeError('Content-Type was not one of "multipart/form-data" or "application/x-www-form-urlencoded".');
  }
  const { URLSearchParams } = require('web/url/search_params');
  const form = new FormData();
  for (const [name, value] of new URLSearchParams(decoder.decode(bytes))) form.append(name, value);
  return form;
};
