'use strict';
// `Request` and `Response`: https://fetch.spec.whatwg.org/#request-class

const { Body, defineBodyMembers } = require('web/fetch/body');
const { Headers, freeze, isToken } = require('web/fetch/headers');
const { URL } = require('web/url/url');
const { checkSignal, checkType } = require('host/validate');
const { TextEncoder } = require('web/encoding/text_codec');
const { defineInterface, refuseCloning, showFields } = require('web/webidl/interface');

const REDIRECTS = [301, 302, 303, 307, 308];
const WITHOUT_BODY = [101, 103, 204, 205, 304];

// A request remembers these, although outside a browser only `redirect` and `integrity` have an effect.
const REQUEST_DEFAULTS = {
  destination: '',
  referrer: 'about:client',
  referrerPolicy: '',
  mode: 'cors',
  credentials: 'same-origin',
  cache: 'default',
  redirect: 'follow',
  integrity: '',
  keepalive: false,
  duplex: 'half',
};

function parseUrl(text) {
  try {
    return new URL(text);
  } catch (cause) {
    throw new TypeError(`Failed to parse URL from ${text}`, { cause });
  }
}

function toMethod(given) {
  const method = `${given}`;
  if (!isToken(method)) throw new TypeError(`'${method}' is not a valid HTTP method.`);
  if (/^(?:connect|trace|track)$/i.test(method)) throw new TypeError(`'${method}' HTTP method is unsupported.`);
  return /^(?:delete|get|head|options|post|put)$/i.test(method) ? method.toUpperCase() : method;
}

/** Gives a class a getter for each of `names`, the members of its body, and its look. */
function defineMessage(Class, fieldsOf, names, shown) {
  for (const name of names) {
    function get() {
      return fieldsOf(this)[name];
    }
    Object.defineProperty(Class.prototype, name, { get, configurable: true });
  }
  defineBodyMembers(Class, (message) => fieldsOf(message).body);
  defineInterface(Class);
  refuseCloning(Class);
  showFields(Class, (message) => Object.fromEntries(shown.map((name) => [name, message[name]])));
}

let requestFields;

class Request {
  #fields;

  static {
    requestFields = (request) => request.#fields;
  }

  constructor(input, given = undefined) {
    if (arguments.length === 0) throw new TypeError('Request constructor: 1 argument required, but 0 found.');
    const init = given ?? {};
    checkType(init, 'init', 'object');
    const base = input instanceof Request ? input.#fields : { ...REQUEST_DEFAULTS, method: 'GET', url: `${input}` };
    const url = parseUrl(base.url);
    if (url.username || url.password)
      throw new TypeError(`Request cannot be constructed from a URL that includes credentials: ${base.url}`);
    const fields = {
      url: url.href,
      method: toMethod(init.method ?? base.method),
      headers: new Headers(init.headers ?? base.headers),
    };
    for (const name of Object.keys(REQUEST_DEFAULTS)) fields[name] = init[name] ?? base[name];
    if (!['follow', 'manual', 'error'].includes(fields.redirect)) {
      throw new TypeError(
        `Request constructor: ${fields.redirect} is not an accepted type. Expected one of follow, manual, error.`,
      );
    }
    fields.signal = init.signal === undefined ? base.signal : (init.signal ?? undefined);
    checkSignal(fields.signal, 'init.signal');
    fields.body = Body.from(init.body, fields.headers);
    if (fields.body.isStream && !init.duplex)
      throw new TypeError('RequestInit: duplex option is required when sending a body.');
    const inherits = fields.body.isAbsent && base.body?.isAbsent === false;
    if ((inherits || !fields.body.isAbsent) && (fields.method === 'GET' || fields.method === 'HEAD')) {
      throw new TypeError('Request with GET/HEAD method cannot have body.');
    }
    if (inherits && base.body.isUnusable)
      throw new TypeError('Cannot construct a Request with a Request object that has already been used.');
    // A body that was not given as a stream has a length, and can be sent again, even once `body` has been read.
    fields.hasSource = inherits ? base.hasSource : !fields.body.isStream;
    if (inherits) fields.body = base.body.transfer();
    this.#fields = fields;
  }

  get signal() {
    return (this.#fields.signal ??= new (require('web/events/abort').AbortController)().signal);
  }

  clone() {
    const { body, headers, url } = this.#fields;
    if (body.isUnusable) throw new TypeError('unusable');
    const copy = new Request(url);
    copy.#fields = { ...this.#fields, headers: new Headers(headers), body: body.clone() };
    return copy;
  }
}

let responseFields;

class Response {
  #fields;

  static {
    responseFields = (response) => response.#fields;
  }

  constructor(body = null, init = undefined) {
    const { status: givenStatus = 200, statusText = '', headers: givenHeaders } = init ?? {};
    const status = Math.trunc(givenStatus);
    if (!(status >= 200 && status <= 599))
      throw new RangeError('init["status"] must be in the range of 200 to 599, inclusive.');
    if (/[^\t -~\x80-\xff]/.test(statusText)) throw new TypeError('Invalid statusText');
    if (body !== null && WITHOUT_BODY.includes(status))
      throw new TypeError(`Response constructor: Invalid response status code ${status}`);
    const headers = new Headers(givenHeaders);
    this.#fields = {
      type: 'default',
      url: '',
      redirected: false,
      status,
      statusText: `${statusText}`,
      headers,
      body: Body.from(body, headers),
    };
  }

  static error() {
    return hostResponse({ type: 'error', status: 0 });
  }

  static json(data, init = undefined) {
    const text = JSON.stringify(data);
    if (text === undefined) throw new TypeError('Value is not JSON serializable');
    const response = new Response(new TextEncoder().encode(text), init);
    if (!response.headers.has('content-type')) response.headers.set('content-type', 'application/json');
    return response;
  }

  static redirect(url, status = 302) {
    const headers = new Headers({ location: parseUrl(url).href });
    if (!REDIRECTS.includes(status)) throw new RangeError(`Invalid status code ${status}`);
    return hostResponse({ status, headers });
  }

  get ok() {
    return this.#fields.status >= 200 && this.#fields.status <= 299;
  }

  clone() {
    const { body, headers } = this.#fields;
    if (body.isUnusable) throw new TypeError('Response.clone: Body has already been consumed.');
    const copy = new Response();
    copy.#fields = { ...this.#fields, headers: new Headers(headers), body: body.clone() };
    return copy;
  }
}

/** A response with these fields, whose headers cannot be changed. */
function hostResponse(fields) {
  const response = new Response();
  freeze(Object.assign(responseFields(response), fields).headers);
  return response;
}

const REQUEST_NAMES = ['method', 'url', 'headers', ...Object.keys(REQUEST_DEFAULTS)];
const RESPONSE_NAMES = ['status', 'statusText', 'headers', 'type', 'url', 'redirected'];
const RESPONSE_SHOWN = ['status', 'statusText', 'headers', 'body', 'bodyUsed', 'ok', 'redirected', 'type', 'url'];
defineMessage(Request, requestFields, REQUEST_NAMES, [...REQUEST_NAMES, 'signal']);
defineMessage(Response, responseFields, RESPONSE_NAMES, RESPONSE_SHOWN);

module.exports = { REDIRECTS, Request, Response, WITHOUT_BODY, hostResponse, requestFields };
