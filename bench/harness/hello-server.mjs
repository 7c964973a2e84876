// The server that the `server` mode measures. It prints its port.
import { createServer } from 'node:http';

const server = createServer((_request, response) => {
  response.writeHead(200, { 'Content-Type': 'text/plain' });
  response.end('Hello, world!\n');
});
server.listen({ host: '127.0.0.1', port: 0, backlog: 2048 }, () => console.log(`${server.address().port}`));
