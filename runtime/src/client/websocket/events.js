// @ts-check
'use strict';
// `CloseEvent` and `ErrorEvent`.

const { missingArguments } = require('host/validate');
const { Event } = require('web/events/event_target');
const { defineInterface } = require('web/webidl/interface');

/** https://websockets.spec.whatwg.org/#the-closeevent-interface */
class CloseEvent extends Event {
  #wasClean;
  #code;
  #reason;

  /**
   * @param {string} type
   * @param {Record<string, any> | null} [init]
   */
  constructor(type, init = undefined) {
    if (arguments.length === 0) throw missingArguments('type');
    super(type, init);
    const { code = 0, reason = '', wasClean = false } = init ?? {};
    this.#wasClean = Boolean(wasClean);
    this.#code = code & 0xffff;
    this.#reason = `${reason}`.toWellFormed();
  }

  get wasClean() {
    return this.#wasClean;
  }

  get code() {
    return this.#code;
  }

  get reason() {
    return this.#reason;
  }
}

/** https://html.spec.whatwg.org/multipage/webappapis.html#the-errorevent-interface */
class ErrorEvent extends Event {
  #fields;

  /**
   * @param {string} type
   * @param {Record<string, any> | null} [init]
   */
  constructor(type, init = undefined) {
    if (arguments.length === 0) throw missingArguments('type');
    super(type, init);
    const { colno = 0, error, filename = '', lineno = 0, message = '' } = init ?? {};
    this.#fields = {
      message: `${message}`,
      filename: `${filename}`.toWellFormed(),
      lineno: lineno >>> 0,
      colno: colno >>> 0,
      error,
    };
  }

  get message() {
    return this.#fields.message;
  }

  get filename() {
    return this.#fields.filename;
  }

  get lineno() {
    return this.#fields.lineno;
  }

  get colno() {
    return this.#fields.colno;
  }

  get error() {
    return this.#fields.error;
  }
}

defineInterface(CloseEvent);
defineInterface(ErrorEvent);

module.exports = { CloseEvent, ErrorEvent };
