// Errors with their stack, class, cause, members and other properties. The stacks are set, since engines differ in them.
const frames = (...names) => names.map((name) => `\n    at ${name} (file.js:1:1)`).join('');
const placed = (error, ...names) => Object.defineProperty(error, 'stack', { value: `${error}${frames(...names)}` });

console.log(placed(new TypeError('plain'), 'f', 'g'));
console.log(placed(new Error('no frames')), [placed(new RangeError())]);
console.log({ nested: [placed(new Error('two\nlines'), 'f')] });
console.log(Object.assign(placed(new Error('extra'), 'f'), { code: 'E_X', details: { a: 1 } }));
class HttpError extends Error {}
class Problem extends Error {}
class Named extends Error { name = 'Named'; }
console.log(placed(new HttpError('a'), 'f'), placed(new Problem('b'), 'f'), placed(new Named('c'), 'f'));
console.log(Object.assign(placed(new Error('renamed'), 'f'), { name: 'Other', message: 'changed' }));
console.log(placed(new Error('outer', { cause: placed(new Error('inner'), 'x', 'a', 'b', 'c', 'd', 'e') }), 'y', 'a', 'b', 'c', 'd', 'e'));
console.log(placed(new Error('text cause', { cause: 'why' }), 'f'), placed(new Error('none', { cause: undefined })));
console.log(placed(new AggregateError([placed(new Error('one'), 'f'), 2], 'many'), 'g'));
const loop = placed(new Error('loop'), 'f');
loop.cause = loop;
console.log(loop, { a: { b: { c: loop, d: placed(new Error('deep'), 'f') } } });
function Legacy(message) { this.message = message; }
Legacy.prototype = Object.create(Error.prototype, { constructor: { value: Legacy } });
console.log(new Legacy('old style'), Object.setPrototypeOf(placed(new TypeError('orphan'), 'f'), null));
console.log(Object.assign(new Error('blank'), { stack: '' }), Error.prototype);
console.dir(placed(new Error('colour'), 'f', 'g (/x/node_modules/@a/b/c.js:1:1)\n    at h'), { colors: true });

Error.stackTraceLimit = 0;
console.log(new SyntaxError('limit'), new HttpError('subclass'), new Named('field'));
console.log('%s | %d', new Error('as text'), new Error());
