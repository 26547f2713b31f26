import { createSocket, type Socket } from 'node:dgram';
import { lookup } from 'node:dns';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { bindError } from '../../core/bind-error.ts';
import type { Endpoint } from '../../core/endpoint.ts';

export interface BoundSocket {
  socket: Socket;
  endpoint: Endpoint;
  /** The receive buffer that the kernel gave, in bytes. */
  buffer: number;
}

/** `all` is every address to listen on: `[::]` takes IPv4 too, unless an IPv4 address has the same port. */
export async function bindSocket(endpoint: Endpoint, all: Endpoint[], buffer: number): Promise<BoundSocket> {
  const v6 = isIP(endpoint.host) === 6;
  const socket = createSocket({
    type: v6 ? 'udp6' : 'udp4',
    ipv6Only: v6 && all.some(({ host, port }) => port === endpoint.port && isIP(host) !== 6),
    // Answers go to addresses, and the default would spend a turn of the event loop to learn that.
    lookup: (host, family, done) => (isIP(host) ? done(null, host, v6 ? 6 : 4) : lookup(host, family, done)),
  });
  try {
    const listening = once(socket, 'listening');
    socket.bind(endpoint.port, endpoint.host);
    await listening;
  } catch (error) {
    socket.close();
    throw bindError(error, endpoint, 'UDP');
  }
  const { address: host, port } = socket.address();
  return { socket, endpoint: { host, port }, buffer: growBuffer(socket, buffer) };
}

function growBuffer(socket: Socket, wanted: number): number {
  for (let size = wanted; size >= 65_536; size >>= 1) {
    try {
      socket.setRecvBufferSize(size);
      break;
    } catch {
      // The BSDs refuse a size past their limit, where Linux gives what it can.
    }
  }
  // Linux reports double, the other half being its own bookkeeping.
  return socket.getRecvBufferSize() / (process.platform === 'linux' ? 2 : 1);
}
