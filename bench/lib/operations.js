// The operations of the `scaling` mode. Each does work in proportion to `n`.
// The text of `run` becomes a script, so it must use nothing around it; it tells whether its result is right.
// `source` writes the program itself, which must declare `isRight`.

const lines = (n, line) => Array.from({ length: n }, (_, i) => line(i)).join('\n');
const operation = (name, size, run) => ({ name, size, run });

export const OPERATIONS = [
  operation('push-pop', 200000, (n) => {
    const list = [];
    for (let i = 0; i < n; i++) list.push(i);
    while (list.length > 1) list.pop();
    return list[0] === 0;
  }),
  operation('shift', 50000, (n) => {
    const list = Array.from({ length: n }, (_, i) => i);
    while (list.length > 1) list.shift();
    return list[0] === n - 1;
  }),
  operation('unshift', 50000, (n) => {
    const list = [];
    for (let i = 0; i < n; i++) list.unshift(i);
    return list[0] === n - 1;
  }),
  operation('queue', 50000, (n) => {
    const list = Array.from({ length: n }, (_, i) => i);
    for (let i = 0; i < n; i++) list.push(list.shift());
    return list[1] === 1;
  }),
  operation('splice-front', 30000, (n) => {
    const list = Array.from({ length: n }, (_, i) => i);
    while (list.length > 2) list.splice(1, 1);
    return list[1] === n - 1;
  }),
  operation('splice-back', 30000, (n) => {
    const list = ['end'];
    for (let i = 0; i < n; i++) list.splice(-1, 0, i);
    return list[n] === 'end';
  }),
  operation('fill-backwards', 100000, (n) => {
    const list = [];
    for (let i = n - 1; i >= 0; i--) list[i] = i;
    return list.indexOf(n - 1) === n - 1;
  }),
  operation('sparse-truncate', 20000, (n) => {
    const list = [];
    for (let i = 0; i < n; i++) list[i * 5000] = i;
    for (let i = n - 1; i > 0; i--) list.length = i * 5000;
    return Object.keys(list).length === 1;
  }),
  operation('delete-elements', 100000, (n) => {
    const list = Array.from({ length: n }, (_, i) => i);
    for (let i = 1; i < n; i++) delete list[i];
    return Object.keys(list).length === 1;
  }),
  operation('delete-properties', 30000, (n) => {
    const table = {};
    for (let i = 0; i < n; i++) table[`key${i}`] = i;
    for (let i = 1; i < n; i++) delete table[`key${i}`];
    return Object.keys(table).length === 1;
  }),
  operation('for-in-delete', 30000, (n) => {
    const table = {};
    for (let i = 0; i < n; i++) table[`key${i}`] = i;
    let count = 0;
    for (const key in table) count += delete table[key];
    return count === n;
  }),
  operation('string-append', 200000, (n) => {
    let text = '';
    for (let i = 0; i < n; i++) text += 'ab';
    return text[n] === 'a';
  }),
  operation('string-prepend', 200000, (n) => {
    let text = '';
    for (let i = 0; i < n; i++) text = `ab${text}`;
    return text[n] === 'a';
  }),
  operation('string-append-and-read', 30000, (n) => {
    let text = '';
    let count = 0;
    for (let i = 0; i < n; i++) count += (text += 'ab').charCodeAt(i) === 97;
    return count === n / 2;
  }),
  operation('string-slice', 50000, (n) => {
    let text = 'word '.repeat(n);
    let count = 0;
    for (; text; count++) text = text.slice(text.indexOf(' ') + 1);
    return count === n;
  }),
  operation('split-join-replace', 100000, (n) =>
    'a,'.repeat(n).split(',').join(';').replace(/a/g, 'bb').length === 3 * n),
  operation('regexp-exec', 50000, (n) => {
    const [text, digits, word] = ['word '.repeat(n), /\d+/y, /\w+ /g];
    let count = 0;
    while (!digits.test(text) && word.exec(text)) count++;
    return count === n;
  }),
  operation('map-churn', 50000, (n) => {
    const cache = new Map();
    for (let i = 0; i < 2 * n; i++) {
      cache.set(i, i);
      if (cache.size > n) cache.delete(cache.keys().next().value);
    }
    return cache.has(n) && !cache.has(n - 1);
  }),
  operation('set-drain', 50000, (n) => {
    const set = new Set(Array.from({ length: n }, (_, i) => `item${i}`));
    for (const item of set) set.delete(item);
    return set.size === 0;
  }),
  operation('weakmap-chain', 30000, (n) => {
    const [next, first] = [new WeakMap(), {}];
    for (let i = 0, key = first; i < n; i++) next.set(key, (key = {}));
    let count = 0;
    for (let key = next.get(first); key; key = next.get(key)) count++;
    return count === n;
  }),
  operation('live-objects', 100000, (n) =>
    Array.from({ length: n }, (_, id) => ({ id, tags: [id] }))[n - 1].id === n - 1),
  operation('sort', 30000, (n) => Array.from({ length: n }, (_, i) => (i * 7919) % n).sort((a, b) => a - b)[5] === 5),
  operation('json', 30000, (n) => {
    const table = Object.fromEntries(Array.from({ length: n }, (_, i) => [`key${i}`, [i]]));
    return JSON.parse(JSON.stringify(table)).key7[0] === 7;
  }),
  {
    name: 'wide-function',
    size: 4000,
    source: (n) => `function wide() {\n${lines(n, (i) => `let v${i} = ${i}; sum += v${i};`)}\n}
      let sum = 0;\nwide();\nconst isRight = sum === ${(n * (n - 1)) / 2};`,
  },
  {
    name: 'wide-global-scope',
    size: 4000,
    source: (n) => `${lines(n, (i) => `var v${i} = ${i}; function f${i}() { return v${i}; }`)}
      const isRight = f9() === 9;`,
  },
  {
    name: 'wide-class',
    size: 3000,
    source: (n) => `class Wide {\n${lines(n, (i) => `#f${i} = ${i}; m${i}() { return this.#f${i}; }`)}\n}
      const isRight = new Wide().m9() === 9;`,
  },
  {
    name: 'big-module',
    size: 4000,
    kind: 'module',
    source: (n) => `${lines(n, (i) => `export const f${i} = () => ${i};`)}
      import * as self from './big-module-${n}.mjs';\nconst isRight = Object.keys(self).length === ${n};`,
  },
];
