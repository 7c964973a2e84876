// @ts-check
'use strict';
// What can be said of a terminal from its descriptor and the environment.

const process = require('process');
const { checkInteger, codedError } = require('host/validate');

/** @typedef {Record<string, string | undefined>} Environment */

/** Bits of colour. */
const [PLAIN, BASIC, INDEXED, TRUE_COLOR] = [1, 4, 8, 24];

const FORCED_DEPTHS = new Map(Object.entries({ '': BASIC, 1: BASIC, true: BASIC, 2: INDEXED, 3: TRUE_COLOR }));
const TRUE_COLOR_SERVICES = ['CIRCLECI', 'GITEA_ACTIONS', 'GITHUB_ACTIONS'];
const INDEXED_SERVICES = ['APPVEYOR', 'BUILDKITE', 'DRONE', 'GITLAB_CI', 'TRAVIS'];
const TRUE_COLOR_TERMINALS = /truecolor|^(mosh|rxvt-unicode-24bit|terminator|xterm-kitty)$/i;
const BASIC_TERMINALS = [
  /ansi|color|linux|direct|^(con\d*x\d|rxvt|screen|xterm|vt100|vt220)/i,
  /^(cons25|console|cygwin|gnome|hurd|konsole|putty|st|(dt|e|jfb|k|ml)term)$/i,
];

/** @param {number} fd */
function checkTerminal(fd) {
  if (fd >> 0 !== fd || fd < 0) {
    throw codedError(RangeError, 'ERR_INVALID_FD', `"fd" must be a positive integer: ${fd}`);
  }
  if (fd > 2 && !natives.isatty(fd)) {
    throw codedError(Error, 'ERR_TTY_INIT_FAILED', `TTY initialization failed: descriptor ${fd} is not a terminal`);
  }
}

/** @param {Environment} env */
function depthOfService(env) {
  if (TRUE_COLOR_SERVICES.some((name) => name in env)) return TRUE_COLOR;
  return INDEXED_SERVICES.some((name) => name in env) || env.CI_NAME === 'codeship' ? INDEXED : PLAIN;
}

/** @param {Environment} env */
function depthOfTerminal({ TERM = '', TERM_PROGRAM, TERM_PROGRAM_VERSION, COLORTERM }) {
  if (TERM_PROGRAM === 'iTerm.app') return /^([0-2]\.|$)/.test(TERM_PROGRAM_VERSION ?? '') ? INDEXED : TRUE_COLOR;
  if (TERM_PROGRAM === 'HyperTerm' || TERM_PROGRAM === 'MacTerm') return TRUE_COLOR;
  if (TERM_PROGRAM === 'Apple_Terminal') return INDEXED;
  if (COLORTERM === 'truecolor' || COLORTERM === '24bit' || TRUE_COLOR_TERMINALS.test(TERM)) return TRUE_COLOR;
  if (TERM.startsWith('xterm-256')) return INDEXED;
  return BASIC_TERMINALS.some((pattern) => pattern.test(TERM)) || COLORTERM ? BASIC : PLAIN;
}

/** @param {Environment} env */
function getColorDepth(env = process.env) {
  if (env.FORCE_COLOR !== undefined) return FORCED_DEPTHS.get(env.FORCE_COLOR) ?? PLAIN;
  if (env.NODE_DISABLE_COLORS || env.NO_COLOR || env.TERM === 'dumb') return PLAIN;
  if (process.platform === 'win32' || env.TMUX) return TRUE_COLOR;
  if ('TF_BUILD' in env && 'AGENT_NAME' in env) return BASIC;
  if ('CI' in env) return depthOfService(env);
  if ('TEAMCITY_VERSION' in env) return /^(9\.0*[1-9]\d*|\d{2,})\./.test(env.TEAMCITY_VERSION ?? '') ? BASIC : PLAIN;
  return depthOfTerminal(env);
}

/**
 * @param {any} [count]
 * @param {Environment} [env]
 * @returns {boolean}
 */
function hasColors(count, env) {
  if (env === undefined && (count === undefined || (typeof count === 'object' && count !== null))) {
    return hasColors(16, count);
  }
  return checkInteger(count, 'count', 2) <= 2 ** getColorDepth(env);
}

module.exports = { checkTerminal, getColorDepth, hasColors };
