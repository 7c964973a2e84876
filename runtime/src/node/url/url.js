'use strict';
// The `url` module.

const { checkType, codedError, invalidType, invalidValue } = require('host/validate');
const process = require('process');
const { URLSearchParams } = require('web/url/search_params');
const { URL, domainToASCII, domainToUnicode } = require('web/url/url');

const isForWindows = (options) => options?.windows ?? process.platform === 'win32';
const percent = (character) => `%${character.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;

function toFileURL(path) {
  const url = typeof path === 'string' ? new URL(path) : path;
  if (!url?.href || !url.protocol) throw invalidType('path', 'of type string or an instance of URL', path);
  if (url.protocol !== 'file:') throw codedError(TypeError, 'ERR_INVALID_URL_SCHEME', 'The URL must be of scheme file');
  return url;
}

function invalidPath(input, problem) {
  return Object.assign(codedError(TypeError, 'ERR_INVALID_FILE_URL_PATH', `File URL path must ${problem}`), { input });
}

/** The path of a file URL, still escaped. */
function escapedPath(url, isWindows) {
  const { hostname, pathname } = url;
  if (!isWindows) {
    if (hostname === '') return pathname;
    const message = `File URL host must be "localhost" or empty on ${process.platform}`;
    throw codedError(TypeError, 'ERR_INVALID_FILE_URL_HOST', message);
  }
  const path = pathname.replaceAll('/', '\\');
  if (hostname !== '') return `\\\\${domainToUnicode(hostname)}${path}`;
  if (!/^\\[a-z](?::|%3a)/i.test(path)) throw invalidPath(url, 'be absolute');
  return path.slice(1);
}

function fileURLToPath(path, options) {
  const url = toFileURL(path);
  const isWindows = isForWindows(options);
  const escaped = escapedPath(url, isWindows);
  if ((isWindows ? /%2f|%5c/i : /%2f/i).test(escaped)) {
    throw invalidPath(url, `not include encoded ${isWindows ? '\\ or /' : '/'} characters`);
  }
  return decodeURIComponent(escaped);
}

function fileURLToPathBuffer(path, options) {
  const { Buffer } = require('buffer');
  const escaped = escapedPath(toFileURL(path), isForWindows(options));
  return require('querystring').unescapeBuffer(Buffer.from(escaped).toString('latin1'));
}

function pathToFileURL(path, options) {
  checkType(path, 'path', 'string');
  const isWindows = isForWindows(options);
  let host = '';
  let full = (isWindows ? require('path').win32 : require('path').posix).resolve(path);
  if (isWindows) {
    const local = full.replace(/^\\\\\?\\(UNC\\)?/, (_, isShare) => (isShare ? '\\\\' : ''));
    const share = /^\\\\([^\\]+)(\\.*)$/s.exec(local);
    if (!share && /^\\\\(?!\?\\)/.test(path)) throw invalidValue('path', path, 'is not a whole UNC path');
    host = share?.[1] ?? '';
    full = (share?.[2] ?? `/${local.replace(/^\\/, '')}`).replaceAll('\\', '/');
  }
  const slash = (path.endsWith('/') || (isWindows && path.endsWith('\\'))) && !full.endsWith('/') ? '/' : '';
  return new URL(`file://${host}${full.replace(/[^!-\uffff]|[%\\?#[\]^|~]/g, percent)}${slash}`);
}

function urlToHttpOptions(url) {
  checkType(url, 'url', 'object');
  const { protocol, hash, search, pathname, href, port, username, password } = url;
  const hostname = url.hostname?.replace(/^\[(.*)\]$/, '$1');
  const path = `${pathname || ''}${search || ''}`;
  const options = { __proto__: null, ...url, protocol, hostname, hash, search, pathname, path, href };
  if (port !== '') options.port = Number(port);
  if (username || password) options.auth = `${decodeURIComponent(username)}:${decodeURIComponent(password)}`;
  return options;
}

// The rest is the interface from before the standard, which also takes relative URLs.

const HAS_SLASHES = /^(?:https?|ftp|gopher|file|wss?):$/;
const LONGEST_HOST = 255;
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

Url.prototype.resolveObject = function (relative) {
  return resolveObject(this, relative);
};

Url.prototype.parse = function (text, parsesQuery, slashesDenoteHost) {
  return Object.assign(this, parse(text, parsesQuery, slashesDenoteHost));
};

/** Gives what follows the host. */
function readAuthority(url, body, input) {
  const [, written, path] = /^([^/]*)(.*)$/s.exec(body);
  const authority = written.replace(/[\t\n\r]/g, '');
  const at = authority.lastIndexOf('@');
  if (at >= 0) url.auth = decodeURIComponent(authority.slice(0, at));
  const [, host, rest] = /^([^ "%';<>\\^`{|}]*)(.*)$/s.exec(authority.slice(at + 1));
  const [, whole, port] = /^(.*?)(?::(\d*))?$/s.exec(host);
  const isBracketed = whole.startsWith('[') && whole.endsWith(']');
  // What is no port, as in `git@host:owner/project`, starts the path.
  const name = (isBracketed ? whole : whole.split(':', 1)[0]).toLowerCase();
  const misplaced = !isBracketed && whole.includes(':') ? `/${whole.slice(whole.indexOf(':'))}` : '';
  let hostname = name.length > LONGEST_HOST ? '' : name;
  if (/[\u0080-\uffff]/.test(hostname)) hostname = domainToASCII(hostname) || '?';
  // Such a character could make another parser see another host.
  if (hostname.includes('\0') || (!isBracketed && /[ #%/:<>?@[\\\]^|]/.test(hostname))) {
    throw Object.assign(codedError(TypeError, 'ERR_INVALID_URL', 'Invalid URL'), { input });
  }
  url.port = port || null;
  url.host = port ? `${hostname}:${port}` : hostname;
  url.hostname = isBracketed ? hostname.slice(1, -1) : hostname;
  const after = misplaced + rest + path;
  if (isBracketed) return after.startsWith('/') ? after : `/${after}`;
  return after || (hostname && HAS_SLASHES.test(url.protocol) ? '/' : '');
}

function trim(text) {
  const isSpace = (at) => text[at] <= ' ' || text[at] === '\u00a0' || text[at] === '\ufeff';
  let start = 0;
  let end = text.length;
  while (isSpace(start)) start++;
  while (end > start && isSpace(end - 1)) end--;
  return text.slice(start, end);
}

function parse(text, parsesQuery, slashesDenoteHost) {
  if (text instanceof Url) return text;
  checkType(text, 'url', 'string');
  const url = new Url();
  const [, scheme, body, search, hash] = /^([a-z\d.+-]+:)?([^?#]*)(\?[^#]*)?(#.*)?$/is.exec(trim(text));
  url.protocol = scheme?.toLowerCase() ?? null;
  const isScript = url.protocol === 'javascript:';
  const escape = (part) => (isScript ? part : part?.replace(/[\t\n\r "'<>\\^`{|}]/g, percent)) || null;
  let path = body.replaceAll('\\', '/');
  if (!isScript) {
    if (path.startsWith('//') && (scheme || slashesDenoteHost || /^\/\/[^@/]+@[^@/]/.test(path))) url.slashes = true;
    if (url.slashes || (scheme && !HAS_SLASHES.test(url.protocol))) {
      path = readAuthority(url, url.slashes ? path.slice(2) : path, text);
    }
  }
  Object.assign(url, { hash: escape(hash), search: escape(search), pathname: escape(path) });
  url.query = parsesQuery ? require('querystring').parse(url.search?.slice(1)) : (url.search?.slice(1) ?? null);
  url.path = (url.pathname ?? '') + (url.search ?? '') || null;
  url.href = format(url);
  return url;
}

function formatStandard(original, options) {
  checkType(options, 'options', 'object');
  const { auth = true, fragment = true, search = true, unicode = false } = options;
  const url = new URL(original);
  if (!auth) url.username = url.password = '';
  if (!fragment) url.hash = '';
  if (!search) url.search = '';
  return unicode ? url.href.replace(url.hostname, () => domainToUnicode(url.hostname)) : url.href;
}

function format(url, options) {
  if (typeof url === 'string') return parse(url).href;
  if (typeof url !== 'object' || url === null) throw invalidType('urlObject', 'of type object or string', url);
  if (url instanceof URL) return formatStandard(url, options || {});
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
function resolveAlone(link, slashes) {
  if (link.host || !HAS_SLASHES.test(link.protocol) || link.protocol === 'file:') return link.href;
  const [, host, pathname] = /^\/*([^/]*)(.*)$/s.exec(link.pathname ?? '');
  return format({ ...link, slashes: link.slashes || slashes, host, pathname: pathname || '/' });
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
  if (link.protocol && link.protocol !== base.protocol) return resolveAlone(link, base.slashes);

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
    auth: isOpaque && first.includes('@') ? null : (auth ?? sharedAuth),
    host: isOpaque ? first : host,
    pathname: isOpaque ? rest : path,
    search: link.host || linkPath || link.search !== null ? link.search : base.search,
    hash: link.hash,
  });
}

function resolveObject(from, to) {
  if (!from) return to;
  const url = parse(resolve(from, to), false, true);
  // `format` gives a file's URL slashes that it was not written with.
  const hasSlashes = [from, to].some((given) => parse(given, false, true).slashes);
  return url.protocol === 'file:' && !hasSlashes
    ? Object.assign(url, { slashes: null, host: null, hostname: null })
    : url;
}

module.exports = {
  URL,
  URLSearchParams,
  Url,
  domainToASCII,
  domainToUnicode,
  fileURLToPath,
  fileURLToPathBuffer,
  format,
  parse,
  pathToFileURL,
  resolve,
  resolveObject,
  urlToHttpOptions,
};
