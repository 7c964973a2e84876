// The twin of private-methods.js.
class Hasher {
  state = 7;
  rotate(value) { return (value << 5) | (value >>> 27); }
  mix(value) { return this.rotate(this.state) ^ value; }
  trim(value) { return value & 0xfffff; }
  add(value) { this.state = this.trim(this.mix(value)); }
}

measure({ rounds: 30, expected: 237199 }, () => {
  const hasher = new Hasher();
  for (let i = 0; i < 50000; i++) hasher.add(i);
  return hasher.state;
});
