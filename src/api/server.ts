import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { bindError } from '../core/bind-error.ts';
import type { Endpoint } from '../core/endpoint.ts';
import { createApp } from './app.ts';
import type { Runtime } from './runtime.ts';

const MAX_CONNECTIONS = 512;

export interface HttpServer {
  address: Endpoint;
  close(): Promise<void>;
}

export async function startHttp(runtime: Runtime): Promise<HttpServer> {
  const { listen } = runtime.loaded().config.http;
  const listener = getRequestListener(createApp(runtime).fetch, { overrideGlobalObjects: false });
  const server = createServer({ headersTimeout: 15_000, requestTimeout: 30_000 }, listener);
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
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
}
