// @ts-check
'use strict';
// The rarer members of `process` that need little of the system.

const process = require('process');
const { checkType, invalidType } = require('host/validate');

/** @param {string} content */
function parseEnv(content) {
  checkType(content, 'content', 'string');
  /** @type {[string, string][]} */
  const entries = natives.parseEnv(content);
  entries.sort(([left], [right]) => Number(left > right) - Number(left < right));
  return Object.setPrototypeOf(Object.fromEntries(entries), null);
}

/**
 * Variables that are set already keep their values.
 * @param {any} path
 */
function loadEnvFile(path = '.env') {
  const isPath = typeof path === 'string' || path instanceof Uint8Array || path?.protocol === 'file:';
  if (!isPath) throw invalidType('path', 'of type string or an instance of Buffer or URL', path);
  const text = process.getBuiltinModule('fs').readFileSync(path, 'utf8');
  for (const [name, value] of Object.entries(parseEnv(text))) {
    if (!Object.hasOwn(process.env, name)) process.env[name] = value;
  }
}

/** The flags that `NODE_OPTIONS` may hold. A name may lack its dashes, have underscores, or have a value. */
class FlagSet extends Set {
  /** @param {string[]} flags */
  constructor(flags) {
    super();
    for (const flag of flags) super.add(flag);
    Object.freeze(this);
  }

  /** @param {unknown} flag */
  has(flag) {
    if (typeof flag !== 'string') return false;
    const name = flag.replaceAll('_', '-').replace(/=.*/s, '');
    return name.startsWith('-') ? super.has(name) : super.has(`-${name}`) || super.has(`--${name}`);
  }

  add() {
    return this;
  }

  delete() {
    return false;
  }

  clear() {}
}

/** @typedef {{ event: string, subject: WeakRef<object>, callback: Function }} Finalizer */

/** @type {Finalizer[]} */
let finalizers = [];
/** @type {Set<string>} */
const finalEvents = new Set();

/**
 * @param {string} event
 * @param {object} subject
 * @param {Function} callback
 */
function addFinalizer(event, subject, callback) {
  if (Object(subject) !== subject) throw invalidType('obj', 'of type object', subject);
  if (!finalEvents.has(event)) {
    finalEvents.add(event);
    process.once(event, () => {
      finalEvents.delete(event);
      const due = finalizers.filter((finalizer) => finalizer.event === event);
      finalizers = finalizers.filter((finalizer) => finalizer.event !== event);
      for (const finalizer of due) {
        const alive = finalizer.subject.deref();
        if (alive) finalizer.callback.call(undefined, alive, event);
      }
    });
  }
  finalizers.push({ event, subject: new WeakRef(subject), callback });
}

/**
 * @param {any} subject
 * @param {string} name
 */
function callProtocol(subject, name) {
  const method = subject?.[Symbol.for(`nodejs.${name}`)] ?? subject?.[name];
  if (typeof method === 'function') method.call(subject);
}

const hasNetwork = natives.hasNetwork();

module.exports = {
  _rawDebug: (/** @type {unknown[]} */ ...values) => natives.complainRaw(`${require('inspect').format(...values)}\n`),
  allowedNodeEnvironmentFlags: new FlagSet(natives.allowedFlags()),
  config: Object.freeze({
    target_defaults: Object.freeze({ default_configuration: 'Release' }),
    variables: Object.freeze({
      host_arch: process.arch,
      target_arch: process.arch,
      ...(natives.hasIntl() && { icu_small: false }),
      v8_enable_i18n_support: Number(natives.hasIntl()),
    }),
  }),
  features: {
    inspector: false,
    debug: false,
    uv: true,
    ipv6: true,
    tls_alpn: hasNetwork,
    tls_sni: hasNetwork,
    tls_ocsp: false,
    tls: hasNetwork,
    openssl_is_boringssl: false,
    cached_builtins: false,
    require_module: true,
    dtls: false,
    quic: false,
    typescript: false,
  },
  finalization: {
    register: addFinalizer.bind(undefined, 'exit'),
    registerBeforeExit: addFinalizer.bind(undefined, 'beforeExit'),
    /** @param {object} subject */
    unregister(subject) {
      finalizers = finalizers.filter((finalizer) => ![subject, undefined].includes(finalizer.subject.deref()));
    },
  },
  loadEnvFile,
  openStdin: () => process.stdin.resume(),
  parseEnv,
  ref: (/** @type {unknown} */ subject) => callProtocol(subject, 'ref'),
  unref: (/** @type {unknown} */ subject) => callProtocol(subject, 'unref'),
};
