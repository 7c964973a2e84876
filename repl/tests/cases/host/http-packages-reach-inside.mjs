// What packages do to the classes of `http`: old-style inheritance, wrapped methods, and streams in place of sockets.
import { subscribe } from 'node:diagnostics_channel';
import { once } from 'node:events';
import http from 'node:http';
import { Http2ServerRequest, constants } from 'node:http2';
import { Writable, duplexPair } from 'node:stream';
import { text } from 'node:stream/consumers';
import { TLSSocket } from 'node:tls';

console.log(typeof new TLSSocket(duplexPair()[0])._handle._parentWrap.constructor);

function Recorded(request) {
  http.ServerResponse.call(this, request);
  this.assignSocket(new Writable({ write: (_chunk, _encoding, done) => done() }));
}
Object.setPrototypeOf(Recorded.prototype, http.ServerResponse.prototype);
const recorded = new Recorded({ method: 'GET', httpVersionMajor: 1, httpVersionMinor: 1 });
recorded.sendDate = false;
await once(recorded.end('text'), 'finish');
console.log(JSON.stringify(recorded._header));

const seen = new Set();
for (const name of [
  'server.request.start',
  'server.response.finish',
  'client.request.start',
  'client.response.finish',
]) {
  subscribe(`http.${name}`, () => seen.add(name));
}
const shouting = {
  __proto__: http.ServerResponse.prototype,
  writeHead(status) {
    return super.writeHead(status, { 'x-late': 'added' });
  },
  end(body) {
    if (!this._header) this._implicitHeader();
    return super.end(body.toUpperCase());
  },
};
const server = http.Server((request, response) => {
  console.log(request instanceof Http2ServerRequest, constants.HTTP2_HEADER_PATH);
  Object.setPrototypeOf(response, shouting).end('quiet');
});
const [near, far] = duplexPair();
server.emit('connection', far);
const [response] = await once(http.get({ createConnection: () => near }), 'response');
console.log(response.headers['x-late'], response.headers['transfer-encoding'], await text(response));
await new Promise(setImmediate);
console.log([...seen].sort());
