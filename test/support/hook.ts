import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { json } from 'node:stream/consumers';
import type { AlertJson } from '../../src/core/model/json.ts';

export interface Posted {
  id: string;
  text: string;
  alerts: AlertJson[];
}

/** An HTTP receiver that takes every JSON body. With no `onMessage`, it keeps them. */
export async function hook(onMessage?: (message: Posted) => void) {
  const messages: Posted[] = [];
  const server = createServer(async (request, response) => {
    // A sender that is killed can leave half a body.
    const message = (await json(request).catch(() => undefined)) as Posted | undefined;
    if (message) (onMessage ?? messages.push.bind(messages))(message);
    response.end('ok');
  });
  await once(server.unref().listen(0, '127.0.0.1'), 'listening');
  return {
    messages,
    url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/`,
    close: () => server.close().closeAllConnections(),
  };
}
