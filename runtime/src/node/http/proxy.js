// @ts-check
'use strict';
// Which proxy the variables of an environment name, and the environment that the global agents follow.

const { checkType } = require('host/validate');
const { env } = require('process');

/** On an agent: its `ProxyServer`, if it has one. */
const kProxy = Symbol('kProxyConfig');

/**
 * @param {Record<string, string | undefined>} variables
 * @param {string} protocol Of the requests.
 */
function readProxy(variables, protocol) {
  const name = `${protocol.slice(0, -1)}_proxy`;
  const address = variables[name] || variables[name.toUpperCase()];
  if (!address) return undefined;
  return require('node/http/proxy_server').describeProxy(address, variables.no_proxy || variables.NO_PROXY || '');
}

const flag = require('host/flags').value('use-env-proxy');

/** @type {object | undefined} */
let current = (flag ? flag === 'true' : env.NODE_USE_ENV_PROXY === '1') ? env : undefined;
/** @type {Map<{ globalAgent: unknown }, (variables: object | undefined) => unknown>} */
const followers = new Map();

/**
 * Gives `holder` a `globalAgent`, and another whenever the global proxy changes.
 * @param {{ globalAgent: unknown }} holder
 * @param {(variables: object | undefined) => unknown} createAgent
 */
function followGlobalProxy(holder, createAgent) {
  holder.globalAgent = createAgent(current);
  followers.set(holder, createAgent);
}

/** @param {Record<string, string | undefined>} variables */
function setGlobalProxyFromEnv(variables = env) {
  checkType(variables, 'proxyEnv', 'object');
  const proxies = [readProxy(variables, 'http:'), readProxy(variables, 'https:')];
  if (proxies.some((proxy) => proxy === null)) throw require('node/http/proxy_server').invalidProxy();
  if (!proxies.some(Boolean)) return () => {};
  const earlier = current;
  const replaced = new Map([...followers.keys()].map((holder) => [holder, holder.globalAgent]));
  current = { ...variables };
  for (const [holder, createAgent] of followers) holder.globalAgent = createAgent(current);
  return function restore() {
    current = earlier;
    for (const [holder, createAgent] of followers) holder.globalAgent = replaced.get(holder) ?? createAgent(current);
  };
}

module.exports = { followGlobalProxy, kProxy, readProxy, setGlobalProxyFromEnv };
