// @ts-check
'use strict';
// `EventEmitterAsyncResource`, whose listeners run in the async context in which it was made.

const { AsyncResource } = require('async_hooks');
const EventEmitter = require('events');
const { checkType } = require('host/validate');

class EventEmitterReferencingAsyncResource extends AsyncResource {
  #emitter;

  /**
   * @param {object} emitter
   * @param {string} name
   * @param {object} [options]
   */
  constructor(emitter, name, options) {
    super(name, options);
    this.#emitter = emitter;
  }

  get eventEmitter() {
    return this.#emitter;
  }
}

class EventEmitterAsyncResource extends EventEmitter {
  /** @type {any} */
  #resource;

  /** @param {string | { name?: string }} [given] */
  constructor(given) {
    const options = typeof given === 'string' ? { name: given } : given;
    if (new.target === EventEmitterAsyncResource) checkType(options?.name, 'options.name', 'string');
    super(options);
    this.#resource = new EventEmitterReferencingAsyncResource(this, options?.name || new.target.name, options);
  }

  /** @param {unknown[]} values */
  emit(...values) {
    return this.#resource.runInAsyncScope(super.emit, this, ...values);
  }

  emitDestroy() {
    this.#resource.emitDestroy();
  }

  get asyncId() {
    return this.#resource.asyncId();
  }

  get triggerAsyncId() {
    return this.#resource.triggerAsyncId();
  }

  get asyncResource() {
    return this.#resource;
  }
}

module.exports = { EventEmitterAsyncResource };
