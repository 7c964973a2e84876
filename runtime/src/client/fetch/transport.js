// @ts-check
'use strict';
// Sends one request of `fetch` with the client of `http`, on agents that scripts cannot reach.

const { Download } = require('client/fetch/download');
const { causeOf, failure } = require('client/fetch/failure');
const { codedError } = require('host/validate');
const { Agent } = require('node/http/agent');
const { kUnobserved } = require('node/http/exchange');
const { maxHeaderSize } = require('node/http/parser');
const { followGlobalProxy } = require('node/http/proxy');
const { ClientRequest } = require('node/http/request');
const { versions } = require('process');
const { fieldsOf } = require('web/fetch/headers');

/** @typedef {{ url: any, method: string, headers: any, content: any, mode: string, signal: any }} Hop */

const LONGEST_CONNECT = 10_000;
const LONGEST_SILENCE = 300_000;
const LONGEST_IDLENESS = 4000;
const LARGEST_HEAD = Math.max(maxHeaderSize, 65536);
const IDEMPOTENT = ['GET', 'HEAD', 'OPTIONS', 'PUT', 'DELETE'];

/** @type {Record<string, { globalAgent: unknown }>} */
const pools = {};

/** @param {string} protocol */
function agentFor(protocol) {
  if (!pools[protocol]) {
    const Class = protocol === 'http:' ? Agent : require('node/https/agent').Agent;
    pools[protocol] = { globalAgent: undefined };
    followGlobalProxy(pools[protocol], (/** @type {unknown} */ proxyEnv) => {
      const agent = new Class({ keepAlive: true, proxyEnv, ALPNProtocols: ['http/1.1'] });
      /** @param {any} socket */
      agent.keepSocketAlive = (socket) => {
        const hint = /^timeout=(\d+)/.exec(socket._httpMessage.res.headers['keep-alive'] ?? '');
        const idleness = Math.min(LONGEST_IDLENESS, hint ? Number(hint[1]) * 1000 - 1000 : Infinity);
        return idleness > 0 && Boolean(socket.setTimeout(idleness).unref());
      };
      return agent;
    });
  }
  return pools[protocol].globalAgent;
}

const lengthMismatch = () =>
  codedError(Error, 'UND_ERR_REQ_CONTENT_LENGTH_MISMATCH', 'Request body length does not match content-length header');

/**
 * @param {any} request
 * @param {Hop} hop
 */
function setHeaders(request, { url, method, headers, content, mode }) {
  request.setHeader('host', url.host);
  request.setHeader('connection', 'keep-alive');
  for (const [name, value] of fieldsOf(headers)) request.setHeader(name, value);
  const codings = url.protocol === 'https:' ? 'br, gzip, deflate, zstd' : 'gzip, deflate';
  const defaults = {
    accept: '*/*',
    'accept-language': '*',
    'sec-fetch-mode': mode,
    'user-agent': `espalier/${versions.espalier}`,
    // A part of a compressed body could not be decoded.
    'accept-encoding': headers.has('range') ? 'identity' : codings,
  };
  for (const [name, value] of Object.entries(defaults)) if (!headers.has(name)) request.setHeader(name, value);
  request.removeHeader('transfer-encoding');
  request.useChunkedEncodingByDefault = false;
  const stated = headers.get('content-length');
  if (content?.getReader) {
    if (stated === null) request.setHeader('transfer-encoding', 'chunked');
  } else if (content && stated !== null && stated !== `${content.length}`) {
    throw lengthMismatch();
  } else if (content || /^(?:POST|PUT|PATCH)$/.test(method)) {
    request.setHeader('content-length', content?.length ?? 0);
  } else {
    request.removeHeader('content-length');
  }
}

/**
 * Sends a stream as the body, no faster than the socket takes it.
 * @param {any} request
 * @param {any} reader
 */
async function upload(request, reader) {
  const stated = request.getHeader('content-length');
  let total = 0;
  for (let step = await reader.read(); !step.done && !request.destroyed; step = await reader.read()) {
    const chunk = typeof step.value === 'string' ? require('buffer').Buffer.from(step.value) : step.value;
    if (!(chunk instanceof Uint8Array)) throw new TypeError('Received non-Uint8Array chunk');
    total += chunk.length;
    if (total > Number(stated)) throw lengthMismatch();
    if (!request.write(chunk)) await new Promise((resolve) => request.once('drain', resolve));
  }
  if (request.destroyed) return;
  if (stated !== undefined && total !== Number(stated)) throw lengthMismatch();
  request.end();
}

/** @param {Hop} hop */
function open({ url, method }) {
  const agent = /** @type {any} */ (agentFor(url.protocol));
  const path = url.href.slice(url.origin.length).split('#', 1)[0];
  const host = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const request = new ClientRequest({
    agent,
    _defaultAgent: agent,
    host,
    port: Number(url.port),
    path,
    setHost: false,
    timeout: LONGEST_CONNECT,
    maxHeaderSize: LARGEST_HEAD,
    httpValidation: 'relaxed',
    [kUnobserved]: true,
  });
  // `http` would put it in upper case.
  request.method = method;
  request.maxHeadersCount = 0;
  return request.setTimeout(LONGEST_SILENCE);
}

/**
 * Gives the response when its head has arrived.
 * @param {Hop} hop
 * @returns {Promise<any>} A `Download`.
 */
function send(hop) {
  const { content, signal, url } = hop;
  return new Promise((resolve, reject) => {
    if (signal?.aborted) throw signal.reason;
    const request = open(hop);
    const reader = content?.getReader?.();
    /** @type {any} */
    let download;
    let isOver = false;
    /** @param {unknown} reason */
    function stop(reason) {
      isOver = true;
      signal?.removeEventListener('abort', abort);
      reader?.cancel(reason).catch(() => {});
      request.destroy();
    }
    /** @param {unknown} cause */
    function fail(cause) {
      if (download) download.fail(cause);
      else reject(failure(cause));
      stop(cause);
    }
    function abort() {
      reject(signal.reason);
      stop(signal.reason);
    }
    signal?.addEventListener('abort', abort);
    request.on('response', (/** @type {unknown} */ response) => {
      resolve((download = new Download(request, response, signal)));
    });
    request.on('timeout', () => fail(codedError(Error, 'ETIMEDOUT', `Timed out waiting for ${url.host}`)));
    request.on('close', () => stop(undefined));
    request.on('error', (/** @type {any} */ error) => {
      // A server may close an idle connection just as it is taken up again.
      const isStale = request.reusedSocket && !download && (error.code === 'ECONNRESET' || error.code === 'EPIPE');
      if (isStale && !reader && !isOver && IDEMPOTENT.includes(hop.method)) resolve(send(hop));
      else fail(causeOf(error));
    });
    try {
      setHeaders(request, hop);
    } catch (cause) {
      return fail(cause);
    }
    if (reader) upload(request, reader).catch(fail);
    else request.end(content);
  });
}

module.exports = { send };
