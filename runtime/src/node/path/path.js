'use strict';
// The `path` module. One set of functions serves both kinds of path, which differ in their separators and roots.

const process = require('process');

function checkString(value, name) {
  if (typeof value !== 'string') throw require('host/validate').invalidType(name, 'of type string', value);
}

// `root` gives how a path starts: its `device` (a drive or a share), whether it is `absolute`, and the `length` of both.
// Where the whole path is worked out, the name after `\\.\` or `\\?\` is no part of its root.
const POSIX = {
  sep: '/',
  delimiter: ':',
  separators: '/',
  isSeparator: (character) => character === '/',
  fold: (text) => text,
  root: (path) =>
    path[0] === '/' ? { device: '', absolute: true, length: 1 } : { device: '', absolute: false, length: 0 },
};

const WINDOWS = {
  sep: '\\',
  delimiter: ';',
  separators: /[\\/]/,
  isSeparator: (character) => character === '/' || character === '\\',
  fold: (text) => text.toLowerCase(),
  root(path, isWhole) {
    const namespace = /^[\\/]{2}([.?])[\\/]+(?=[^\\/])/.exec(path);
    if (namespace && isWhole) return { device: `\\\\${namespace[1]}`, absolute: true, length: namespace[0].length };
    const share = /^[\\/]{2}([^\\/]+)[\\/]+([^\\/]+)[\\/]?/.exec(path);
    if (share) return { device: `\\\\${share[1]}\\${share[2]}`, absolute: true, length: share[0].length };
    const [whole, device = '', separator] = /^([a-z]:)?([\\/])?/i.exec(path);
    return { device, absolute: separator !== undefined, length: whole.length };
  },
};

const RESERVED_DEVICE = /(?:^|\\)(?:CON|PRN|AUX|NUL|(?:COM|LPT)[1-9¹²³]):/i;

function create({ sep, delimiter, separators, isSeparator, fold, root }) {
  /** The names in a path that has no root, with `.` and `..` worked out. */
  function names(tail, absolute) {
    const kept = [];
    for (const name of tail.split(separators)) {
      if (name === '..' && kept.length > 0 && kept[kept.length - 1] !== '..') kept.pop();
      else if (name !== '' && name !== '.' && !(name === '..' && absolute)) kept.push(name);
    }
    return kept;
  }

  /** Where the last name starts and ends, from `floor` on and without the separators after it. */
  function lastName(path, floor) {
    let end = path.length;
    while (end > floor && isSeparator(path[end - 1])) end--;
    let start = end;
    while (start > floor && !isSeparator(path[start - 1])) start--;
    return [start, end];
  }

  function extension(base) {
    const dot = base.lastIndexOf('.');
    return dot > 0 && base !== '..' ? base.slice(dot) : '';
  }

  function resolve(...paths) {
    let [device, absolute, tail] = ['', false, ''];
    for (let at = paths.length - 1; at >= -1 && !(absolute && (device || sep === '/')); at--) {
      const path = at < 0 ? process.cwd() : paths[at];
      checkString(path, `paths[${at}]`);
      const start = root(path, true);
      if (start.device && device && fold(start.device) !== fold(device)) continue;
      device ||= start.device;
      if (!absolute) [tail, absolute] = [`${path.slice(start.length)}${sep}${tail}`, start.absolute];
    }
    return device + (absolute || device ? sep : '') + names(tail, absolute || device !== '').join(sep) || '.';
  }

  function normalize(path) {
    checkString(path, 'path');
    const { device, absolute, length } = root(path, true);
    let tail = names(path.slice(length), absolute).join(sep) || (absolute ? '' : '.');
    // A relative path must not turn into one that starts with a drive.
    const couldBeDrive = sep === '\\' && length === 0 && /:(?:[\\/]|$)/.test(path);
    if (couldBeDrive || (length === 0 && root(tail).device)) tail = `.${sep}${tail}`;
    return device + (absolute ? sep : '') + tail + (tail && isSeparator(path[path.length - 1]) ? sep : '');
  }

  function isAbsolute(path) {
    checkString(path, 'path');
    return root(path).absolute;
  }

  function join(...paths) {
    for (const path of paths) checkString(path, 'path');
    const parts = paths.filter((path) => path !== '');
    const joined = parts.join(sep);
    // A name such as `CON:` is a device's, and the dots after it must not lead out of the folder.
    if (sep === '\\' && RESERVED_DEVICE.test(joined)) return joined.replaceAll('/', sep);
    // Only the first part can start the name of a share.
    return normalize(sep === '/' || /^[\\/]{2}[^\\/]/.test(parts[0]) ? joined : joined.replace(/^[\\/]+/, sep));
  }

  function relative(from, to) {
    checkString(from, 'from');
    checkString(to, 'to');
    const [origin, target] = [resolve(from), resolve(to)];
    const [ours, theirs] = [names(origin, true), names(target, true)];
    let shared = 0;
    while (shared < ours.length && shared < theirs.length && fold(ours[shared]) === fold(theirs[shared])) shared++;
    if (sep !== '/' && shared === 0 && ours.length > 0 && theirs.length > 0) return target;
    return [...ours.slice(shared).fill('..'), ...theirs.slice(shared)].join(sep);
  }

  function toNamespacedPath(path) {
    if (sep === '/' || typeof path !== 'string' || path === '') return path;
    const full = resolve(path);
    if (/^\\\\[^?.]/.test(full)) return `\\\\?\\UNC\\${full.slice(2)}`;
    return /^[a-z]:\\/i.test(full) ? `\\\\?\\${full}` : full;
  }

  function dirname(path) {
    checkString(path, 'path');
    const { length } = root(path);
    const [start] = lastName(path, length);
    if (sep === '/' && length === 1 && start === 2) return '//';
    return path.slice(0, Math.max(start - 1, length)) || '.';
  }

  function basename(path, suffix) {
    if (suffix !== undefined) checkString(suffix, 'suffix');
    checkString(path, 'path');
    if (path === suffix) return '';
    const base = path.slice(...lastName(path, sep === '\\' && /^[a-z]:/i.test(path) ? 2 : 0));
    return suffix && base !== suffix && base.endsWith(suffix) ? base.slice(0, -suffix.length) : base;
  }

  function extname(path) {
    return extension(basename(path));
  }

  function format(parts) {
    if (typeof parts !== 'object' || parts === null) require('host/validate').checkType(parts, 'pathObject', 'object');
    const dir = parts.dir || parts.root;
    const dot = parts.ext && parts.ext[0] !== '.' ? '.' : '';
    const base = parts.base || `${parts.name || ''}${dot}${parts.ext || ''}`;
    return dir ? `${dir}${dir === parts.root ? '' : sep}${base}` : base;
  }

  function parse(path) {
    checkString(path, 'path');
    const { length } = root(path);
    const [start, end] = lastName(path, length);
    const base = path.slice(start, end);
    const ext = extension(base);
    const dir = path.slice(0, Math.max(start - 1, length));
    return { root: path.slice(0, length), dir, base, ext, name: base.slice(0, base.length - ext.length) };
  }

  function matchesGlob(path, pattern) {
    checkString(path, 'path');
    checkString(pattern, 'pattern');
    const { matchesPath, readPatterns } = require('node/path/patterns');
    const text = names(path, false).join('/');
    const isFolder = isSeparator(path.at(-1));
    const startsWithDot = (given) => /^\.[\\/]/.test(given);
    if (startsWithDot(path) !== startsWithDot(pattern)) return false;
    return readPatterns(pattern).some(({ isAbsolute, segments }) => {
      if (isAbsolute !== isSeparator(path[0]) && (isAbsolute || segments[0] !== '**')) return false;
      if (segments.at(-1) === '') return isFolder && matchesPath({ segments: segments.slice(0, -1) }, text);
      // `a/**` asks for something inside `a`.
      const needsName = segments.at(-1) === '**' && segments.length > 1 && !isFolder;
      return matchesPath({ segments: needsName ? [...segments, (name) => name[0] !== '.'] : segments }, text);
    });
  }

  return {
    resolve,
    normalize,
    isAbsolute,
    join,
    relative,
    toNamespacedPath,
    dirname,
    basename,
    extname,
    format,
    parse,
    matchesGlob,
    _makeLong: toNamespacedPath,
    sep,
    delimiter,
  };
}

const kinds = { win32: create(WINDOWS), posix: create(POSIX) };
Object.assign(kinds.win32, kinds);
Object.assign(kinds.posix, kinds);

module.exports = process.platform === 'win32' ? kinds.win32 : kinds.posix;
