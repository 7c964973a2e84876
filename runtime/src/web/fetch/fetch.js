'use strict';
// `fetch`: https://fetch.spec.whatwg.org/#fetch-method

const { Body } = require('web/fetch/body');
const { Headers } = require('web/fetch/headers');
const { REDIRECTS, Request, WITHOUT_BODY, hostResponse, requestFields } = require('web/fetch/messages');
const { ReadableStream } = require('web/streams/readable_stream');
const { URL } = require('web/url/url');

const MOST_REDIRECTS = 20;
const BODY_HEADERS = ['content-encoding', 'content-language', 'content-length', 'content-location', 'content-type'];
const ORIGIN_HEADERS = ['authorization', 'cookie', 'host', 'proxy-authorization'];

const failure = (cause, message = 'fetch failed') =>
  new TypeError(message, { cause: typeof cause === 'string' ? new Error(cause) : cause });
const withoutFragment = (url) => url.href.split('#', 1)[0];

/** Waits for `promise`, unless `signal` aborts first. Then `stop` runs. */
function unlessAborted(promise, signal, stop) {
  if (!signal) return promise;
  return new Promise((resolve, reject) => {
    const abort = () => {
      stop?.();
      reject(signal.reason);
    };
    if (signal.aborted) abort();
    else signal.addEventListener('abort', abort);
    promise.finally(() => signal.removeEventListener('abort', abort)).then(resolve, reject);
  });
}

/** `read` starts the reading of a chunk, or drops the connection if it is given `false`. */
function bodyStream(read, signal) {
  let task;
  let onAbort;
  function release() {
    signal?.removeEventListener('abort', onAbort);
    natives.cancel(task);
    read(false);
  }
  const source = {
    start(controller) {
      onAbort = () => {
        release();
        controller.error(signal.reason);
      };
      if (signal?.aborted) onAbort();
      else signal?.addEventListener('abort', onAbort);
    },
    async pull(controller) {
      try {
        const [promise, started] = read(true);
        task = started;
        const chunk = await promise;
        if (chunk.length > 0) return controller.enqueue(chunk);
        controller.close();
      } catch (cause) {
        controller.error(failure(cause, 'terminated'));
      }
      release();
    },
    cancel: release,
  };
  return new ReadableStream(source, { highWaterMark: 0 });
}

function fetchData(url) {
  const [type, bytes] = natives.readDataUrl(url.href) ?? [];
  if (!bytes) throw failure('failed to fetch the data URL');
  const headers = new Headers({ 'content-type': type });
  return hostResponse({ type: 'basic', url: withoutFragment(url), statusText: 'OK', headers, body: new Body(bytes) });
}

async function exchange(method, url, headers, bytes, signal) {
  if (url.protocol !== 'http:' && url.protocol !== 'https:') throw failure('unknown scheme');
  let promise;
  let task;
  try {
    [promise, task] = natives.send(method, withoutFragment(url), [...headers].flat(), bytes);
  } catch (cause) {
    throw cause.code === 'ERR_ACCESS_DENIED' ? cause : failure(cause);
  }
  const described = promise.catch((cause) => Promise.reject(failure(cause)));
  const [status, statusText, fields, read] = await unlessAborted(described, signal, () => natives.cancel(task));
  return { status, statusText, headers: new Headers(fields), read };
}

async function fetch(input, init = undefined) {
  const request = requestFields(new Request(input, init));
  const { headers, signal, redirect, body } = request;
  if (signal?.aborted) throw signal.reason;
  let [url, method] = [new URL(request.url), request.method];
  if (url.protocol === 'data:') return fetchData(url);
  let bytes = body.isAbsent ? undefined : await unlessAborted(body.readAll(), signal);
  for (let redirects = 0; ; redirects++) {
    const { read, ...reply } = await exchange(method, url, headers, bytes, signal);
    const isRedirect = REDIRECTS.includes(reply.status);
    const location = reply.headers.get('location');
    if (!isRedirect || redirect === 'manual' || (redirect === 'follow' && location === null)) {
      const hasBody = method !== 'HEAD' && !WITHOUT_BODY.includes(reply.status);
      if (!hasBody) read(false);
      const content = new Body(hasBody ? bodyStream(read, signal) : null);
      return hostResponse({
        ...reply,
        type: 'basic',
        url: withoutFragment(url),
        redirected: redirects > 0,
        body: content,
      });
    }
    read(false);
    if (redirect === 'error') throw failure('unexpected redirect');
    if (redirects === MOST_REDIRECTS) throw failure('redirect count exceeded');
    // A header is bytes, and those of a location are taken to be UTF-8.
    const next = URL.parse(
      location.replace(/[\x80-\xff]/g, (byte) => `%${byte.charCodeAt(0).toString(16).toUpperCase()}`),
      url,
    );
    if (next === null || next.username || next.password) throw failure(`invalid redirect location: ${location}`);
    if (reply.status === 303 ? method !== 'HEAD' : reply.status < 303 && method === 'POST') {
      [method, bytes] = ['GET', undefined];
      for (const name of BODY_HEADERS) headers.delete(name);
    }
    if (next.origin !== url.origin) for (const name of ORIGIN_HEADERS) headers.delete(name);
    url = next;
  }
}

module.exports = { fetch };
