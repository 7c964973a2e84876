// A tour of the ES2022 object model. Run it with `espalier examples/tour.mjs`, and again with `--explain`.

class Account {
  static #opened = 0;
  static currency;
  static {
    Account.currency = 'EUR';
  }

  #balance = 0;
  id = ++Account.#opened;

  deposit(amount) {
    this.#check(amount);
    this.#balance += amount;
    return this;
  }

  #check(amount) {
    if (!(amount > 0)) throw new RangeError(`${amount} is not an amount`);
  }

  get balance() {
    return `${this.#balance} ${Account.currency}`;
  }

  static isAccount(value) {
    return #balance in Object(value);
  }
}

class Savings extends Account {
  // A subclass's fields are defined when super() returns.
  label = `savings ${this.id}`;
}

const savings = new Savings().deposit(40).deposit(2);
console.log('fields:', savings, savings.balance);

const chain = [];
for (let link = savings; (link = Object.getPrototypeOf(link)); ) chain.push(`${link.constructor.name}.prototype`);
console.log('chain:', chain.join(' -> '));

// A private name belongs to the object itself: neither a proxy nor an heir has it.
const candidates = [savings, new Proxy(savings, {}), Object.create(savings)];
console.log('brands:', candidates.map(Account.isAccount));

const amounts = await Promise.all([5, -1].map((amount) => new Promise((resolve) => setTimeout(resolve, 1, amount))));
try {
  try {
    amounts.forEach((amount) => savings.deposit(amount));
  } catch (cause) {
    throw new Error(`could not deposit ${amounts.at(-1)}`, { cause });
  }
} catch (error) {
  console.log('cause:', error.message, '<-', error.cause.message);
}
console.log('balance:', savings.balance);
