// Query strings, both ways.
import querystring, { parse, stringify } from 'node:querystring';
import { attempt } from './lib/attempt.mjs';

console.log(parse('a=1&a=2&a=3&b=x+y%21&c&=d&&e=f=g&__proto__=1'), parse('a:1;b:2', ';', ':'), parse(undefined));
console.log(parse('a=1&b=2', null, null, { maxKeys: 1 }), parse('a=b+c', null, null, { decodeURIComponent: (text) => text.toUpperCase() }));
console.log(parse('stray=100%&broken=%E2%82%AC%FF%zz'));
console.log(stringify({ a: [1, 'é &'], b: [], c: null, d: {}, e: true, f: NaN, g: 2n }), stringify({ a: 1, b: 2 }, ';', ':'), [stringify('a')]);
attempt(() => querystring.escape("a b!'()*~/"), () => querystring.unescape('a+%41'), () => querystring.escape('\ud800'));
