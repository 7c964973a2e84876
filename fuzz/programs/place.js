// A place in a program: the names in scope, the syntax that is allowed, and how much deeper the tree may go.

export class Place {
  #random;
  #shared;

  room = 7;
  readable = ['a', 'b', 'c'];
  writable = ['a', 'b', 'c'];
  /** All that can be assigned, of which `writable` has only the latest. */
  assignable = ['a', 'b', 'c'];
  parameters = [];
  functions = [];
  classes = ['Base'];
  privates = [];
  methods = [];
  jumps = [];
  /** What the nearest function has read, and the variables in which it holds operands. */
  frame = { read: new Set(), held: [] };
  /** For each expression and statement around this place, the operands that it holds. */
  setups = [];
  isStrict = false;
  isInWith = false;
  isInField = false;
  yields = false;
  awaits = false;
  returns = false;
  hasThis = false;
  hasSuper = false;
  hasArguments = false;

  constructor(random, shared = { serial: 10, nodesLeft: 500 }) {
    this.#random = random;
    this.#shared = shared;
  }

  get suspends() {
    return this.yields || this.awaits;
  }

  with(changes) {
    return Object.assign(new Place(this.#random, this.#shared), this, changes);
  }

  deeper() {
    return this.with({ room: this.#shared.nodesLeft-- > 0 ? this.room - 1 : 0 });
  }

  /** Brings a variable into scope here. */
  declare(name, isWritable = true) {
    this.readable = [...this.readable.slice(-5), name];
    if (isWritable) {
      this.writable = [...this.writable.slice(-4), name];
      this.assignable = [...this.assignable, name];
    }
    return name;
  }

  /** Picks a variable, and notes that it has been read. */
  read(names = this.readable) {
    const name = this.pick(names);
    this.frame.read.add(name);
    return name;
  }

  serial() {
    return this.#shared.serial++;
  }

  oneIn(odds) {
    return this.#random.oneIn(odds);
  }

  pick(choices) {
    return this.#random.pick(choices);
  }

  some(least, most, make) {
    return this.#random.some(least, most, make);
  }

  /** Calls one of the makers in `[weight, make]` pairs. A weight of `false` is zero. */
  choose(choices) {
    const total = choices.reduce((sum, [weight]) => sum + weight, 0);
    let left = (this.#random.below(1e6) / 1e6) * total;
    return choices.find(([weight]) => (left -= weight) < 0)[1]();
  }
}
