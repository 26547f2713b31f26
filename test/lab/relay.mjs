// Carries TCP in and out of a network namespace through a Unix socket, which every namespace can reach.
import { connect, createServer } from 'node:net';
import { fileURLToPath } from 'node:url';

const endpoint = (text) => (/^\d+$/.test(text) ? { host: '127.0.0.1', port: Number(text) } : { path: text });

/** Each of `from` and `to` is a port on loopback or a path. */
export function relay(from, to) {
  return createServer((client) => {
    const server = connect(endpoint(to));
    client.on('error', () => server.destroy()).pipe(server);
    server.on('error', () => client.destroy()).pipe(client);
  }).listen(endpoint(from));
}

if (process.argv[1] === fileURLToPath(import.meta.url)) relay(process.argv[2], process.argv[3]);
