'use strict';
// The `url` module.

const { URL, domainToASCII, domainToUnicode } = require('web/url/url');
const { URLSearchParams } = require('web/url/search_params');
const { checkType, codedError, invalidType } = require('host/validate');
const process = require('process');

function fileURLToPath(path) {
  const url = typeof path === 'string' ? new URL(path) : path;
  if (!url?.href || !url.protocol) throw invalidType('path', 'of type string or an instance of URL', path);
  if (url.protocol !== 'file:') throw codedError(TypeError, 'ERR_INVALID_URL_SCHEME', 'The URL must be of scheme file');
  if (url.hostname !== '') {
    const message = `File URL host must be "localhost" or empty on ${process.platform}`;
    throw codedError(TypeError, 'ERR_INVALID_FILE_URL_HOST', message);
  }
  if (/%2f/i.test(url.pathname)) {
    throw codedError(TypeError, 'ERR_INVALID_FILE_URL_PATH', 'File URL path must not include encoded / characters');
  }
  return decodeURIComponent(url.pathname);
}

const percent = (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

function pathToFileURL(path) {
  checkType(path, 'path', 'string');
  const resolved = require('path').resolve(path);
  const slash = path.endsWith('/') && !resolved.endsWith('/') ? '/' : '';
  return new URL(`file://${resolved.replace(/[%\\\n\r\t ?#[\]^|~]/g, percent)}${slash}`);
}

function urlToHttpOptions(url) {
  checkType(url, 'url', 'object');
  const { protocol, hash, search, pathname, href, port, username, password } = url;
  const hostname = url.hostname.replace(/^\[(.*)\]$/, '$1');
  const options = { __proto__: null, protocol, hostname, hash, search, pathname, path: pathname + search, href };
  if (port !== '') options.port = Number(port);
  if (username || password) options.auth = `${decodeURIComponent(username)}:${decodeURIComponent(password)}`;
  return options;
}

// The rest is the interface from before the standard, which also takes relative URLs.

const HAS_SLASHES = /^(?:https?|ftp|gopher|file|wss?):$/;
const LEGACY_PARTS = 'protocol slashes auth host port hostname hash search query pathname path href'.split(' ');

function Url() {
  for (const name of LEGACY_PARTS) this[name] = null;
}

Url.prototype.format = function () {
  return format(this);
};

Url.prototype.resolve = function (relative) {
  return resolve(format(this), relative);
};

function readAuthority(url, authority) {
  const at = authority.lastIndexOf('@');
  if (at >= 0) url.auth = decodeURIComponent(authority.slice(0, at));
  const [, name, port] = /^(.*?)(?::(\d*))?$/s.exec(authority.slice(at + 1).toLowerCase());
  const hostname = /[\u0080-\uffff]/.test(name) ? domainToASCII(name) : name;
  url.port = port || null;
  url.host = port ? `${hostname}:${port}` : hostname;
  url.hostname = hostname.replace(/^\[(.*)\]$/, '$1');
}

function parse(text, parsesQuery, slashesDenoteHost) {
  if (text instanceof Url) return text;
  checkType(text, 'url', 'string');
  const url = new Url();
  const [, scheme, body, search, hash] = /^([a-z\d.+-]+:)?([^?#]*)(\?[^#]*)?(#.*)?$/is.exec(text.trim());
  const escape = (part) => part?.replace(/[\t\n\r "'<>\\^`{|}]/g, percent) || null;
  url.protocol = scheme?.toLowerCase() ?? null;
  let path = body.replaceAll('\\', '/');
  if (url.protocol !== 'javascript:') {
    if (path.startsWith('//') && (scheme || slashesDenoteHost || /^\/\/[^@/]+@[^@/]/.test(path))) url.slashes = true;
    if (url.slashes || (scheme && !HAS_SLASHES.test(url.protocol))) {
      const [, authority, rest] = /^([^/]*)(.*)$/s.exec(url.slashes ? path.slice(2) : path);
      readAuthority(url, authority);
      path = rest || (url.hostname && HAS_SLASHES.test(url.protocol) ? '/' : '');
    }
  }
  Object.assign(url, { hash: escape(hash), search: escape(search), pathname: escape(path) });
  url.query = parsesQuery ? require('querystring').parse(url.search?.slice(1)) : (url.search?.slice(1) ?? null);
  url.path = (url.pathname ?? '') + (url.search ?? '') || null;
  url.href = format(url);
  return url;
}

function formatStandard(original, { auth = true, fragment = true, search = true, unicode = false } = {}) {
  const url = new URL(original);
  if (!auth) url.username = url.password = '';
  if (!fragment) url.hash = '';
  if (!search) url.search = '';
  return unicode ? url.href.replace(url.hostname, () => domainToUnicode(url.hostname)) : url.href;
}

function format(url, options) {
  if (typeof url === 'string') return parse(url).href;
  if (typeof url !== 'object' || url === null) throw invalidType('urlObject', 'of type object or string', url);
  if (url instanceof URL) return formatStandard(url, options);
  const marked = (mark, part) => (!part || part.startsWith(mark) ? part || '' : mark + part);
  const protocol = url.protocol ? url.protocol.replace(/:?$/, ':') : '';
  const hostname = url.hostname?.includes(':') && !url.hostname.startsWith('[') ? `[${url.hostname}]` : url.hostname;
  let host = url.host || (hostname ? hostname + (url.port ? `:${url.port}` : '') : '');
  if (host && url.auth) host = `${encodeURIComponent(url.auth).replaceAll('%3A', ':')}@${host}`;
  let path = (url.pathname || '').replace(/[#?]/g, percent);
  if (url.slashes || (host && HAS_SLASHES.test(protocol))) [host, path] = [`//${host}`, marked('/', path)];
  else if (protocol === 'file:') host = '//';
  const query = url.search || (typeof url.query === 'object' ? require('querystring').stringify(url.query) : '');
  return protocol + host + path + marked('?', query).replaceAll('#', '%23') + marked('#', url.hash);
}

/** Works out `.` and `..`. Steps that lead above the start are kept only if it `mayClimb`. */
function withoutDots(path, mayClimb) {
  const root = path.startsWith('/') ? '/' : '';
  const segments = path.slice(root.length).split('/');
  const kept = [];
  for (const segment of segments) {
    if (segment === '..' && kept.length > 0 && kept.at(-1) !== '..') kept.pop();
    else if (segment !== '.' && (segment !== '..' || mayClimb)) kept.push(segment);
  }
  if (segments.length > 1 && kept.at(-1) !== '' && ['.', '..'].includes(segments.at(-1))) kept.push('');
  return root + kept.join('/') || (path.endsWith('/') ? '/' : '');
}

/** A link with a scheme of its own stands alone, but `http:host/path` gets the slashes that it lacks. */
function resolveAlone(link) {
  if (link.host || !HAS_SLASHES.test(link.protocol) || link.protocol === 'file:') return link.href;
  const [, host, pathname] = /^\/*([^/]*)(.*)$/s.exec(link.pathname ?? '');
  return format({ ...link, host, pathname: pathname || '/' });
}

/** Unlike `new URL`, this also takes a relative base, and escapes only what `parse` does. */
function resolve(from, to) {
  const base = parse(from, false, true);
  const link = parse(to, false, true);
  if (link.href === '') return format({ ...base, hash: null });
  if (link.slashes && !link.protocol) {
    const root = link.hostname && HAS_SLASHES.test(base.protocol) ? '/' : null;
    return format({ ...link, protocol: base.protocol, pathname: link.pathname ?? root });
  }
  if (link.protocol && link.protocol !== base.protocol) return resolveAlone(link);

  // In a URL such as `mailto:a/b`, what `parse` calls the host is the start of the path.
  const isOpaque = base.protocol !== null && !base.slashes && !HAS_SLASHES.test(base.protocol);
  const pathOf = (url) => (isOpaque ? (url.host ?? '') : '') + (url.pathname ?? '');
  const basePath = pathOf(base);
  const linkPath = pathOf(link);
  const { auth, host } = link.host ? link : base;
  const sharedAuth = link.host === base.host ? base.auth : null;
  const folder = basePath.slice(0, basePath.lastIndexOf('/') + 1);
  const merged = link.host || linkPath.startsWith('/') ? linkPath : linkPath ? folder + linkPath : basePath;
  const keepsPath = !link.host && !linkPath && link.search !== null;
  const path = keepsPath ? merged : withoutDots(merged, !host && !merged.startsWith('/'));
  const [, first, rest] = /^([^/]*)(.*)$/s.exec(path);
  return format({
    protocol: base.protocol,
    slashes: base.slashes || link.slashes,
    auth: auth ?? sharedAuth,
    host: isOpaque ? first : host,
    pathname: isOpaque ? rest : path,
    search: link.host || linkPath || link.search !== null ? link.search : base.search,
    hash: link.hash,
  });
}

module.exports = {
  URL,
  URLSearchParams,
  Url,
  domainToASCII,
  domainToUnicode,
  fileURLToPath,
  format,
  parse,
  pathToFileURL,
  resolve,
  urlToHttpOptions,
};
