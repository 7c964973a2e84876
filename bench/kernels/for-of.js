// for…of over arrays, a typed array, a string and an iterator written by hand.
const rows = Array.from({ length: 200 }, (_, i) => sequence(100, i + 2));
const bytes = Uint8Array.from(sequence(10000, 256));
const text = 'espalier '.repeat(1000);
const range = (end) => ({
  [Symbol.iterator]() {
    let at = 0;
    return { next: () => (at < end ? { value: at++, done: false } : { value: undefined, done: true }) };
  },
});

measure({ rounds: 95, expected: 14790104 }, () => {
  let sum = 0;
  for (const row of rows) for (const cell of row) sum += cell;
  for (const byte of bytes) sum += byte;
  for (const letter of text) if (letter === 'e') sum++;
  for (const index of range(5000)) sum += index;
  return sum;
});
