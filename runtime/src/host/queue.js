'use strict';
// A first-in, first-out list whose operations take constant time on average.

exports.Queue = class Queue {
  #items = [];
  #head = 0;

  get length() {
    return this.#items.length - this.#head;
  }

  get first() {
    return this.#items[this.#head];
  }

  set first(item) {
    this.#items[this.#head] = item;
  }

  push(item) {
    this.#items.push(item);
  }

  unshift(item) {
    if (this.#head > 0) this.#items[--this.#head] = item;
    else this.#items.unshift(item);
  }

  shift() {
    if (this.length === 0) return undefined;
    const item = this.first;
    this.#items[this.#head++] = undefined;
    if (this.#head * 2 >= this.#items.length) this.#reset(this.#items.slice(this.#head));
    return item;
  }

  takeAll() {
    const items = this.#items.slice(this.#head);
    this.#reset([]);
    return items;
  }

  #reset(items) {
    this.#items = items;
    this.#head = 0;
  }
};
