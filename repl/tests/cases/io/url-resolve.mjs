// The older `url.resolve`, which takes relative bases too.
import { resolve } from 'node:url';

const BASES = ['', 'a/b', '../a/b', '/a/b/', 'a?q#h', 'http://u:p@h:8/a/b?q#f', 'http://h', 'file:///a/b'];
const LINKS = ['', 'é x', '../../x', '.', '..', '/../x', '//g/x', '?y', '#s', 'x//y/.', 'http:x', 'https://g', 'mailto:x@y'];
for (const base of BASES) console.log(JSON.stringify(LINKS.map((link) => resolve(base, link))));
console.log(resolve('mailto:a@b', 'mailto:x@y'), resolve('mailto:a@b', '?y'), resolve('urn:a/b/c', '../../../x'));
