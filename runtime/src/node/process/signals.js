// @ts-check
'use strict';
// Signals: their names, their events on `process`, and `process.kill`.

const process = require('process');

/** @type {Record<string, number>} */
const NUMBERS = natives.numbers();

/** @type {Map<string, (() => void) | undefined>} The function that stops listening, for each signal that is heard. */
const subscriptions = new Map();

/** @param {unknown} signal */
const unknownSignal = (signal) =>
  require('host/validate').codedError(TypeError, 'ERR_UNKNOWN_SIGNAL', `Unknown signal: ${String(signal)}`);

/** @param {number | null} number */
const signalName = (number) =>
  number === null ? null : (Object.keys(NUMBERS).find((name) => NUMBERS[name] === number) ?? `SIG${number}`);

/** @param {unknown} signal A name in any case, or a number. */
function signalNumber(signal) {
  const number = typeof signal === 'string' ? NUMBERS[signal.toUpperCase()] : signal;
  if (typeof number !== 'number' || !Object.values(NUMBERS).includes(number)) throw unknownSignal(signal);
  return number;
}

/** @param {string} name An event that is about to get a listener. */
function startListening(name) {
  if (name in NUMBERS && !subscriptions.has(name)) {
    const stop = natives.listen(NUMBERS[name], () => process.emit(name, name, NUMBERS[name]));
    subscriptions.set(name, stop);
  }
}

/** @param {string} name An event that has lost a listener. */
function stopListening(name) {
  if (process.listenerCount(name) > 0) return;
  subscriptions.get(name)?.();
  subscriptions.delete(name);
}

/**
 * @param {any} pid
 * @param {any} [signal]
 */
function kill(pid, signal) {
  if (pid != (pid | 0)) throw require('host/validate').invalidType('pid', 'of type number', pid);
  const number = signal === (signal | 0) ? signal : NUMBERS[signal || 'SIGTERM'];
  if (number === undefined) throw unknownSignal(signal);
  const errno = process._kill(pid, number);
  if (errno) throw require('host/system_errors').systemError(errno, 'kill');
  return true;
}

module.exports = { _kill: natives.send, kill, signalName, signalNumber, startListening, stopListening };
