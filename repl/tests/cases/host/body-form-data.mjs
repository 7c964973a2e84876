// formData(), blobs and their URLs, and navigator.
import { resolveObjectURL } from 'node:buffer';
import os from 'node:os';

const describe = async ([name, value]) => (typeof value === 'string' ? [name, value] : [name, value.name, value.type, await value.bytes()]);
const show = (name, message) =>
  message.formData().then(
    async (form) => console.log(name, await Promise.all([...form].map(describe))),
    (error) => console.log(name, error.name, error.message),
  );
const typed = (type, body) => new Response(body, { headers: { 'content-type': type } });
const multipart = (body) => typed('Multipart/Form-Data; charset=utf-8; boundary="b;"', body.replaceAll('\n', '\r\n'));

const form = new FormData();
form.append('a "quoted"\r\nname', 'é\r\n--');
form.append('empty', '');
form.append('file', new File([Uint8Array.of(13, 10, 45, 45, 0, 255)], 'ü "x".bin', { type: 'image/png' }));
await show('round trip', new Request('http://localhost/', { method: 'POST', body: form }));
await show('encoded', new Response(new URLSearchParams('a=1&a=%C3%A9+b')));
await show('by hand', multipart('--b;\ncontent-disposition: form-data; name="f"; filename=""\n\nx\n--b;--\n'));
await show('no parts', multipart('--b;--\n'));
await show('no end', multipart('--b;\nContent-Disposition: form-data; name="a"\n\nvalue'));
await show('no name', multipart('--b;\nContent-Type: text/plain\n\nvalue\n--b;--'));
await show('no boundary', typed('multipart/form-data', ''));
await show('not a form', new Response('a=1'));

const blob = new Blob(['a\r\nb', 'cd'], { endings: 'native', type: 'Text/Plain' });
console.log(await blob.text(), await Array.fromAsync(blob.slice(2).textStream()).then((parts) => parts.join('')));
console.log((await new Response('body').body.getReader({ mode: 'byob' }).read(new Uint8Array(2))).value);
console.log(new File([], 'a', { lastModified: null }).lastModified, blob.slice(0.5, 1.5).size);
const url = URL.createObjectURL(blob);
console.log(new URL(url).protocol, resolveObjectURL(url));
URL.revokeObjectURL(url);
console.log(resolveObjectURL(url));

console.log(navigator, navigator instanceof Navigator, navigator.userAgent, navigator.hardwareConcurrency === os.availableParallelism());
