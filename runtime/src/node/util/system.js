// @ts-check
'use strict';
// What `util` tells of the system's errors and signals.

const { listSystemErrors, systemError } = require('host/system_errors');
const { checkOneOf, checkType, outOfRange } = require('host/validate');

/** @returns {Map<number, string[]>} */
function getSystemErrorMap() {
  return new Map(listSystemErrors().map((/** @type {[number, ...string[]]} */ [errno, ...texts]) => [errno, texts]));
}

const known = getSystemErrorMap();

/** @param {number} errno */
function textsOf(errno) {
  checkType(errno, 'err', 'number');
  if (errno >= 0 || !Number.isSafeInteger(errno)) throw outOfRange('err', 'a negative integer', errno);
  return known.get(errno) ?? Array(2).fill(`Unknown system error ${errno}`);
}

/** @param {number} errno */
const getSystemErrorName = (errno) => textsOf(errno)[0];
/** @param {number} errno */
const getSystemErrorMessage = (errno) => textsOf(errno)[1];

/**
 * @param {number} errno
 * @param {string} syscall
 * @param {string} [detail]
 */
function _errnoException(errno, syscall, detail) {
  const code = getSystemErrorName(errno);
  if (known.has(errno)) return systemError(errno, syscall, detail || undefined);
  return Object.assign(new Error(`${syscall} ${code}${detail ? ` ${detail}` : ''}`), { errno, code, syscall });
}

/**
 * @param {number} errno
 * @param {string} syscall
 * @param {string} [address]
 * @param {number} [port]
 * @param {string} [local]
 */
function _exceptionWithHostPort(errno, syscall, address, port = 0, local = '') {
  const parts = [port > 0 ? `${address}:${port}` : address, local && `- Local (${local})`];
  const error = _errnoException(errno, syscall, parts.filter(Boolean).join(' '));
  return Object.assign(error, port ? { address, port } : { address });
}

/** @param {string} signal */
function convertProcessSignalToExitCode(signal) {
  const { signals } = require('os').constants;
  checkOneOf(signal, 'signalCode', Object.keys(signals));
  return 128 + signals[signal];
}

module.exports = {
  _errnoException,
  _exceptionWithHostPort,
  convertProcessSignalToExitCode,
  getSystemErrorMap,
  getSystemErrorMessage,
  getSystemErrorName,
};
