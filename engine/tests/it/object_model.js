// Applies seeded operations to an object and to a plain list of its properties, and throws where the two differ.

const KEYS = ['a', 'b', 'c', 'd', '0', '1', '7', '5000', '4294967294', '4294967295', '-0', Symbol('s'), Symbol('t')];
const MANY = Array.from({ length: 70 }, (_, n) => 'k' + n);
const getter = () => 'got';

const isIndex = (key) => typeof key === 'string' && String(key >>> 0) === key && key !== '4294967295';

class Model {
  properties = [];
  extensible = true;

  find(key) {
    return this.properties.find((property) => property.key === key);
  }

  define(key, wanted) {
    const old = this.find(key);
    if (!old) return this.extensible && this.properties.push({ key, ...wanted }) > 0;
    const isFree = old.configurable;
    const keepsKind = !wanted.configurable && wanted.enumerable === old.enumerable && wanted.get === old.get;
    const keepsValue = old.writable || (!wanted.writable && wanted.value === old.value);
    if (!isFree && !(keepsKind && keepsValue)) return false;
    this.properties[this.properties.indexOf(old)] = { key, ...wanted };
    return true;
  }

  set(key, value) {
    const old = this.find(key);
    if (old?.writable) old.value = value;
    return old ? !!old.writable : this.define(key, { value, writable: true, enumerable: true, configurable: true });
  }

  delete(key) {
    if (this.find(key)?.configurable === false) return false;
    this.properties = this.properties.filter((property) => property.key !== key);
    return true;
  }

  restrict(how) {
    this.extensible = false;
    for (const property of how === 'preventExtensions' ? [] : this.properties) {
      property.configurable = false;
      if (how === 'freeze' && !property.get) property.writable = false;
    }
  }

  inOrder() {
    const indices = this.properties.filter(({ key }) => isIndex(key)).sort((a, b) => a.key - b.key);
    const names = this.properties.filter(({ key }) => typeof key === 'string' && !isIndex(key));
    return [...indices, ...names, ...this.properties.filter(({ key }) => typeof key === 'symbol')];
  }
}

const show = (key, { value, get, writable, enumerable, configurable }) =>
  [String(key), get ? 'getter' : value, writable, enumerable, configurable].join(':');

// Gives the number of steps that were compared.
function compareWithModel(seed, objects, steps) {
  const below = (limit) => ((seed = (Math.imul(seed, 1103515245) + 12345) >>> 0) >>> 8) % limit;
  const expect = (what, actual, expected) => {
    if (actual !== expected) throw new Error(`${what} after ${compared} steps: ${actual}, not ${expected}`);
  };
  let compared = 0;
  for (let round = 0; round < objects; round++) {
    const object = {};
    const model = new Model();
    const keys = round % 4 ? KEYS.slice(0, round % 2 ? 4 : KEYS.length) : [...KEYS, ...MANY];
    for (const key of round % 8 ? [] : MANY) expect('fill', Reflect.set(object, key, 0), model.set(key, 0));
    for (let step = 0; step < steps; step++, compared++) {
      const [key, value, choice] = [keys[below(keys.length)], below(3), below(200)];
      if (choice < 80) {
        object[key] = value;
        model.set(key, value);
      } else if (choice < 160) {
        expect('delete', delete object[key], model.delete(key));
      } else if (choice < 199) {
        const kind = below(4) ? { value, writable: below(2) > 0 } : { get: getter };
        const wanted = { ...kind, enumerable: below(2) > 0, configurable: below(12) > 0 };
        expect('define', Reflect.defineProperty(object, key, wanted), model.define(key, wanted));
      } else {
        const how = ['preventExtensions', 'seal', 'freeze'][value];
        Object[how](object);
        model.restrict(how);
      }
      const properties = model.inOrder();
      const read = (property) => (property?.get ? 'got' : property?.value);
      const listed = properties.filter(({ key, enumerable }) => enumerable && typeof key === 'string');
      const own = Reflect.ownKeys(object).map((key) => show(key, Object.getOwnPropertyDescriptor(object, key)));
      expect('properties', own.join(), properties.map((property) => show(property.key, property)).join());
      expect('keys', Object.keys(object).join(), listed.map(({ key }) => key).join());
      expect('values', Object.values(object).join(), listed.map(read).join());
      expect('named read', object.a, read(model.find('a')));
      expect('keyed read', object[key], read(model.find(key)));
    }
  }
  return compared;
}
