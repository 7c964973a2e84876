// URL, URLSearchParams and the `url` module.
import url from 'node:url';
import { attempt } from './lib/attempt.mjs';

const address = new URL('../b c/é?x=1&y=a+b#top', 'HTTPS://me:pw@Bücher.example:8443/a/z/');
console.log(address, JSON.stringify(address));
address.searchParams.append('z', 'ü &');
console.log(address.search);
address.search = 'only=1';
Object.assign(address, { port: 443, hash: '', pathname: '/p q', username: '', password: '', hostname: 'h.test' });
address.port = 'bad';
console.log(`${address}`, address.searchParams);
address.searchParams.delete('only');
console.log(address.href, URL.canParse('/x'), URL.canParse('/x', address), URL.parse('nope'), new URL('data:,x').origin);

const params = new URLSearchParams('?b=2&a=%zz&b=%C3%A9&c');
console.log([...params], params.get('b'), params.getAll('b'), params.get('d'), params.has('b', '3'), params.size);
params.sort();
params.set('b', '~*');
params.forEach((value, name) => console.log(name, value));
console.log(`${params}`, [...params.keys()], new URLSearchParams({ a: [1, 2] }), new URLSearchParams(new Map([[1, 2]])), new URLSearchParams());
attempt(
  () => new URL('/relative'),
  () => new URL(),
  () => new URLSearchParams([['a']]),
  () => params.append('a'),
  () => [url.fileURLToPath('file:///a%20b/%C3%A9'), url.pathToFileURL('/a b/#?%/../c%#/').href],
  () => url.fileURLToPath('http://h.test/'),
  () => url.fileURLToPath('file:///a%2Fb'),
  () => [url.domainToASCII('español.test'), url.domainToUnicode('xn--espaol-zwa.test')],
  () => url.parse('http://u:p@H.test:81/a b?q=1&q=2#h', true),
  () => ['/path?x=1', 'mailto:a@b.test', 'https://h.test', '//h/p', 'file:///x'].map((text) => JSON.stringify(url.parse(text))),
  () => url.format({ protocol: 'https', hostname: 'h.test', port: 8, pathname: 'p', query: { a: [1, 2] }, hash: 'x' }),
  () => url.format(new URL('https://u:p@h.test/?a#b'), { auth: false, fragment: false }),
  () => [url.resolve('/a/b/c', 'd'), url.resolve('http://h.test/a', '/b'), url.resolve('a/b', 'c')],
);
