import { once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import type { Socket } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { bindError } from '../core/bind-error.ts';
import type { Endpoint } from '../core/endpoint.ts';
import { createApp } from './app.ts';
import type { Runtime } from './runtime.ts';

const MAX_CONNECTIONS = 512;

export interface HttpServer {
  address: Endpoint;
  /** Takes up a renewed certificate. */
  reload(): void;
  close(): Promise<void>;
}

export async function startHttp(runtime: Runtime): Promise<HttpServer> {
  const { listen } = runtime.loaded().config.http;
  const listener = getRequestListener(createApp(runtime).fetch, { overrideGlobalObjects: false });
  const { certificate } = runtime.loaded();
  const limits = { headersTimeout: 15_000, requestTimeout: 30_000 };
  const secure = certificate && createTlsServer({ ...limits, ...certificate, handshakeTimeout: 15_000 }, listener);
  const server = secure ?? createServer(limits, listener);
  // With those still in their handshake, which `closeAllConnections` does not know.
  const sockets = new Set<Socket>();
  server.on('connection', (socket: Socket) => sockets.add(socket.once('close', () => sockets.delete(socket))));
  server.maxConnections = MAX_CONNECTIONS;
  try {
    await once(server.listen(listen.port, listen.host), 'listening');
  } catch (error) {
    throw bindError(error, listen, 'HTTP');
  }
  server.on('error', (error) => runtime.log.warn(`HTTP: ${error.message}`));

  const bound = server.address();
  return {
    address: { host: listen.host, port: bound instanceof Object ? bound.port : listen.port },
    reload: () => secure?.setSecureContext(runtime.loaded().certificate ?? {}),
    async close() {
      const closed = once(server.close(), 'close');
      for (const socket of sockets) socket.destroy();
      await closed;
    },
  };
}
