'use strict';

// Precedes each kernel. Every round must give `expected`.
async function measure({ rounds, expected }, round) {
  try {
    for (let i = 0; i < rounds; i++) {
      const result = await round();
      if (result !== expected) throw new Error(`expected ${expected}, got ${result}`);
    }
    console.log('ok');
  } catch (error) {
    console.log(`${error}`);
  }
}

// The same numbers below `limit` on every engine.
function sequence(length, limit) {
  let state = 1;
  return Array.from({ length }, () => (state = (state * 48271) % 2147483647) % limit);
}
