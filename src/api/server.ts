import { once } from 'node:events';
import { createServer } from 'node:http';
import { getRequestListener } from '@hono/node-server';
import { bindError } from '../core/bind-error.ts';
import { type Endpoint, isLoopback } from '../core/endpoint.ts';
import { InputError } from '../core/problem.ts';
import type { Runtime } from '../serve/runtime.ts';
import { createApp } from './app.ts';

const MAX_CONNECTIONS = 512;

export interface HttpServer {
  address: Endpoint;
  close(): Promise<void>;
}

export async function startHttp(runtime: Runtime): Promise<HttpServer> {
  const { config } = runtime.setup();
  const { listen, token } = config.http;
  const exposed = !isLoopback(listen.host);
  if (exposed && !token?.trim() && runtime.member().roles.includes('api')) {
    throw new InputError(config.problem(['http', 'listen'], 'an address other than loopback needs http.token'));
  }

  const listener = getRequestListener(createApp(runtime, exposed).fetch, { overrideGlobalObjects: false });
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
