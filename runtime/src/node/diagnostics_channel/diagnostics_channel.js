'use strict';
// The `diagnostics_channel` module.

const { checkType, invalidType } = require('host/validate');
const { nextTick } = require('host/loop');

const channels = new Map();

/** What a subscriber throws does not reach the publisher; it becomes an uncaught exception. */
function report(error) {
  nextTick(() => {
    throw error;
  });
}

class Channel {
  // Replaced on each change, so that one during a publication does not affect it.
  #subscribers = [];
  #stores = new Map();

  constructor(name) {
    this.name = name;
  }

  get hasSubscribers() {
    return this.#subscribers.length > 0 || this.#stores.size > 0;
  }

  subscribe(subscription) {
    checkType(subscription, 'subscription', 'function');
    this.#subscribers = [...this.#subscribers, subscription];
  }

  unsubscribe(subscription) {
    const at = this.#subscribers.indexOf(subscription);
    if (at >= 0) this.#subscribers = this.#subscribers.toSpliced(at, 1);
    return at >= 0;
  }

  bindStore(store, transform = (message) => message) {
    this.#stores.set(store, transform);
  }

  unbindStore(store) {
    return this.#stores.delete(store);
  }

  publish(message) {
    for (const subscriber of this.#subscribers) {
      try {
        subscriber(message, this.name);
      } catch (error) {
        report(error);
      }
    }
  }

  runStores(message, action, receiver, ...args) {
    let run = () => {
      this.publish(message);
      return action.apply(receiver, args);
    };
    for (const [store, transform] of this.#stores) {
      const inner = run;
      try {
        const context = transform(message);
        run = () => store.run(context, inner);
      } catch (error) {
        report(error);
      }
    }
    return run();
  }
}

function channel(name) {
  if (typeof name !== 'string' && typeof name !== 'symbol')
    throw invalidType('channel', 'one of type string or symbol', name);
  if (!channels.has(name)) {
    channels.set(name, new Channel(name));
    const method = typeof name === 'string' && /^console\.(log|info|debug|warn|error)$/.exec(name)?.[1];
    if (method) require('web/console/channels')(method, channels.get(name));
  }
  return channels.get(name);
}

const STAGES = ['start', 'end', 'asyncStart', 'asyncEnd', 'error'];

class TracingChannel {
  constructor(source) {
    if (typeof source !== 'string' && Object(source) !== source) {
      throw invalidType('nameOrChannels', 'of type string or an instance of TracingChannel or Object', source);
    }
    for (const stage of STAGES) {
      const value = typeof source === 'string' ? channel(`tracing:${source}:${stage}`) : source[stage];
      if (Object.getPrototypeOf(value) !== Channel.prototype && !(value instanceof Channel)) {
        throw invalidType(`nameOrChannels.${stage}`, 'an instance of Channel', value);
      }
      Object.defineProperty(this, stage, { value });
    }
  }

  get hasSubscribers() {
    return STAGES.some((stage) => this[stage].hasSubscribers);
  }

  subscribe(handlers) {
    for (const stage of STAGES) if (handlers[stage]) this[stage].subscribe(handlers[stage]);
  }

  unsubscribe(handlers) {
    return !STAGES.map((stage) => !handlers[stage] || this[stage].unsubscribe(handlers[stage])).includes(false);
  }

  #fail(context, error) {
    context.error = error;
    this.error.publish(context);
  }

  #trace(context, action) {
    return this.start.runStores(context, () => {
      try {
        return action();
      } catch (error) {
        this.#fail(context, error);
        throw error;
      } finally {
        this.end.publish(context);
      }
    });
  }

  traceSync(action, context = {}, receiver = undefined, ...args) {
    if (!this.hasSubscribers) return action.apply(receiver, args);
    return this.#trace(context, () => (context.result = action.apply(receiver, args)));
  }

  tracePromise(action, context = {}, receiver = undefined, ...args) {
    if (!this.hasSubscribers) return action.apply(receiver, args);
    const resume = (outcome) => {
      this.asyncStart.publish(context);
      this.asyncEnd.publish(context);
      return outcome;
    };
    const fulfilled = (result) => resume((context.result = result));
    const rejected = (error) => {
      this.#fail(context, error);
      return resume(Promise.reject(error));
    };
    return this.#trace(context, () => Promise.resolve(action.apply(receiver, args)).then(fulfilled, rejected));
  }

  traceCallback(action, position = -1, context = {}, receiver = undefined, ...args) {
    if (!this.hasSubscribers) return action.apply(receiver, args);
    const callback = args.at(position);
    checkType(callback, 'callback', 'function');
    const tracing = this;
    function traced(...results) {
      if (results[0]) tracing.#fail(context, results[0]);
      else context.result = results[1];
      return tracing.asyncStart.runStores(context, () => {
        try {
          return callback.apply(this, results);
        } finally {
          tracing.asyncEnd.publish(context);
        }
      });
    }
    return this.#trace(context, () => action.apply(receiver, args.with(position, traced)));
  }
}

module.exports = {
  channel,
  hasSubscribers: (name) => channels.get(name)?.hasSubscribers ?? false,
  subscribe: (name, subscription) => channel(name).subscribe(subscription),
  tracingChannel: (source) => new TracingChannel(source),
  unsubscribe: (name, subscription) => channel(name).unsubscribe(subscription),
  Channel,
};
