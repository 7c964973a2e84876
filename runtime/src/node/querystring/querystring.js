'use strict';
// The `querystring` module.

/** As in Node, a surrogate makes a pair with whatever follows it. */
function asPair(units) {
  return String.fromCharCode(0xd800 | (units.charCodeAt(0) & 0x3ff), 0xdc00 | (units.charCodeAt(1) & 0x3ff));
}

function escape(value) {
  let text = `${value}`;
  if (!text.isWellFormed()) text = text.replace(/[\ud800-\udfff][^]/g, asPair);
  if (!text.isWellFormed()) throw require('host/validate').codedError(URIError, 'ERR_INVALID_URI', 'URI malformed');
  return encodeURIComponent(text);
}

function unescapeBuffer(text, decodesSpaces) {
  const spaced = decodesSpaces ? text.replaceAll('+', ' ') : text;
  const decoded = spaced.replace(/%([\da-f]{2})/gi, (_, digits) => String.fromCharCode(parseInt(digits, 16)));
  return require('buffer').Buffer.from(decoded, 'latin1');
}

/** Unlike `decodeURIComponent`, it keeps a stray `%` and replaces bytes that are not UTF-8. */
function unescape(text) {
  try {
    return decodeURIComponent(text);
  } catch {
    const bytes = (run) => Uint8Array.from(run.slice(1).split('%'), (digits) => parseInt(digits, 16));
    return text.replace(/(?:%[\da-f]{2})+/gi, (run) => natives.decodeLossily(bytes(run)));
  }
}

function asText(value) {
  return ['string', 'bigint', 'boolean'].includes(typeof value) || Number.isFinite(value) ? String(value) : '';
}

function stringify(object, separator, equals, options) {
  if (typeof object !== 'object' || object === null) return '';
  const encode = options?.encodeURIComponent ?? exports.escape;
  const fields = Object.entries(object).flatMap(([name, values]) =>
    (Array.isArray(values) ? values : [values]).map(
      (value) => `${encode(name)}${equals || '='}${encode(asText(value))}`,
    ),
  );
  return fields.join(separator || '&');
}

function parse(query, separator, equals, options) {
  const result = { __proto__: null };
  if (typeof query !== 'string') return result;
  const custom = options?.decodeURIComponent;
  function decode(text) {
    try {
      return custom && text ? custom(text.replaceAll('+', '%20')) : exports.unescape(text.replaceAll('+', ' '));
    } catch {
      return unescape(text);
    }
  }
  const limit = typeof options?.maxKeys === 'number' ? options.maxKeys : 1000;
  const sign = String(equals || '=');
  for (const field of query.split(String(separator || '&'), limit > 0 && limit < 2 ** 32 ? limit : undefined)) {
    if (field === '') continue;
    const at = field.includes(sign) ? field.indexOf(sign) : field.length;
    const [name, value] = [decode(field.slice(0, at)), decode(field.slice(at + sign.length))];
    if (Array.isArray(result[name])) result[name].push(value);
    else result[name] = name in result ? [result[name], value] : value;
  }
  return result;
}

Object.assign(exports, { unescapeBuffer, unescape, escape, stringify, encode: stringify, parse, decode: parse });
