// @ts-check
'use strict';
// `fetch`: https://fetch.spec.whatwg.org/#fetch-method

const { failure, unlessAborted } = require('client/fetch/failure');
const { Body } = require('web/fetch/body');
const { Headers, headersOf } = require('web/fetch/headers');
const { REDIRECTS, Request, WITHOUT_BODY, hostResponse, requestFields } = require('web/fetch/messages');
const { URL } = require('web/url/url');

const MOST_REDIRECTS = 20;
const BODY_HEADERS = ['content-encoding', 'content-language', 'content-length', 'content-location', 'content-type'];
const ORIGIN_HEADERS = ['authorization', 'cookie', 'host', 'proxy-authorization'];
/** From the strongest down. */
const DIGESTS = ['sha512', 'sha384', 'sha256'];

/**
 * One request of a chain of redirects.
 * @typedef {object} Hop
 * @property {any} url
 * @property {string} method
 * @property {any} headers
 * @property {any} content Bytes, a stream, or `undefined`.
 * @property {string} mode
 * @property {any} signal
 */

/** @type {(url: any) => string} */
const withoutFragment = (url) => url.href.split('#', 1)[0];

/** @param {any} url */
function fetchData(url) {
  const [type, bytes] = natives.readDataUrl(url.href) ?? [];
  if (!bytes) throw failure('failed to fetch the data URL');
  const headers = new Headers({ 'content-type': type });
  return { url: withoutFragment(url), statusText: 'OK', headers, body: new Body(bytes) };
}

/**
 * @param {any} request
 * @param {any} url
 */
async function fetchBlob(request, url) {
  const blob = url.search === '' && require('web/blob/object_urls').resolveObjectURL(url.href);
  if (request.method !== 'GET' || !blob) throw failure('invalid method');
  if (request.headers.has('range')) throw require('host/lacking').lackingError('ranges of blob: URLs in fetch');
  const headers = new Headers({ 'content-length': blob.size, 'content-type': blob.type });
  return { url: withoutFragment(url), statusText: 'OK', headers, body: new Body(await blob.bytes()) };
}

/**
 * Turns a request into the one that a redirect asks for.
 * @param {Hop} hop
 * @param {number} status
 * @param {string} location
 */
function redirect(hop, status, location) {
  // A header is bytes, and those of a location are taken to be UTF-8.
  const escaped = location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`);
  const next = URL.parse(escaped, hop.url);
  if (next === null || next.username || next.password) throw failure(`invalid redirect location: ${location}`);
  if (status === 303 ? hop.method !== 'HEAD' : status < 303 && hop.method === 'POST') {
    hop.method = 'GET';
    hop.content = undefined;
    for (const name of BODY_HEADERS) hop.headers.delete(name);
  } else if (hop.content?.getReader) {
    throw failure('a redirect asks for the body again, but it was a stream');
  }
  if (next.origin !== hop.url.origin) for (const name of ORIGIN_HEADERS) hop.headers.delete(name);
  hop.url = next;
}

/**
 * The fields of the response.
 * @param {any} request
 * @param {any} url
 */
async function fetchRemote({ method, headers, signal, mode, body, hasSource, redirect: policy }, url) {
  /** @type {Hop} */
  const hop = { url, method, headers, signal, mode, content: undefined };
  if (!body.isAbsent) hop.content = hasSource ? await unlessAborted(body.readAll(), signal) : body.stream;
  for (let redirects = 0; ; redirects++) {
    if (hop.url.protocol !== 'http:' && hop.url.protocol !== 'https:') throw failure('unknown scheme');
    natives.requireNetwork();
    const download = await require('client/fetch/transport').send(hop);
    const { statusCode: status, statusMessage: statusText, rawHeaders } = download.response;
    const replyHeaders = headersOf(rawHeaders);
    const location = replyHeaders.get('location');
    if (!REDIRECTS.includes(status) || policy === 'manual' || (policy === 'follow' && location === null)) {
      const hasBody = hop.method !== 'HEAD' && !WITHOUT_BODY.includes(status);
      if (!hasBody) download.cancel();
      const body = new Body(hasBody ? download.toStream(replyHeaders.get('content-encoding')) : null);
      return {
        status,
        statusText,
        headers: replyHeaders,
        url: withoutFragment(hop.url),
        redirected: redirects > 0,
        body,
      };
    }
    download.cancel();
    if (policy === 'error') throw failure('unexpected redirect');
    if (redirects === MOST_REDIRECTS) throw failure('redirect count exceeded');
    redirect(hop, status, location);
  }
}

/**
 * <https://w3c.github.io/webappsec-subresource-integrity/#does-response-match-metadatalist>
 * @param {Uint8Array} bytes
 * @param {string} integrity
 */
function matchesIntegrity(bytes, integrity) {
  const claims = [...integrity.matchAll(/(?<!\S)(sha\d+)-([^\s?]*)/gi)];
  const algorithm = DIGESTS.find((name) => claims.some((claim) => claim[1].toLowerCase() === name));
  if (algorithm === undefined) return true;
  const digest = require('crypto').createHash(algorithm).update(bytes).digest('base64url');
  /** @type {(text: string) => string} */
  const inUrlAlphabet = (text) => text.replace(/=+$/, '').replaceAll('+', '-').replaceAll('/', '_');
  return claims.some((claim) => claim[1].toLowerCase() === algorithm && inUrlAlphabet(claim[2]) === digest);
}

/**
 * @param {unknown} input
 * @param {unknown} init
 */
async function fetch(input, init = undefined) {
  const request = requestFields(new Request(input, init));
  const { signal, integrity } = request;
  if (signal?.aborted) throw signal.reason;
  const url = new URL(request.url);
  const fetchFrom = url.protocol === 'blob:' ? fetchBlob : fetchRemote;
  const fields = url.protocol === 'data:' ? fetchData(url) : await fetchFrom(request, url);
  if (integrity) {
    const bytes = fields.body.isAbsent ? undefined : await fields.body.readAll();
    if (!bytes || !matchesIntegrity(bytes, `${integrity}`)) throw failure('integrity mismatch');
    fields.body = new Body(bytes);
  }
  return hostResponse({ type: 'basic', ...fields });
}

module.exports = { fetch };
