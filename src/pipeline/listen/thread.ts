// The entry of the listener's thread, which has no other work, so that a reload or a slow template costs no datagram.
import { parentPort } from 'node:worker_threads';
import type { Log } from '../../core/log.ts';
import { InputError } from '../../core/problem.ts';
import { MEBIBYTE } from '../../core/text-file.ts';
import { Listener } from './listener.ts';
import type { FromListener, ListenerStart, ToListener } from './protocol.ts';
import { type BoundSocket, bindSocket } from './sockets.ts';

const tell = (message: FromListener): void => parentPort?.postMessage(message);

const logAt =
  (level: keyof Log): Log[keyof Log] =>
  (message, fields) =>
    tell({ type: 'log', level, message, fields });
const log: Log = { debug: logAt('debug'), info: logAt('info'), warn: logAt('warn'), error: logAt('error') };

let listener: Listener | undefined;

async function begin(start: ListenerStart): Promise<void> {
  let sockets: BoundSocket[];
  try {
    const buffer = start.settings.intake.socketBufferMiB * MEBIBYTE;
    sockets = await Promise.all(start.listen.map((endpoint) => bindSocket(endpoint, start.listen, buffer)));
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return tell({ type: 'refused', message: error.message });
  }
  listener = new Listener(start, sockets, log, (bytes) => tell({ type: 'spooled', bytes }));
  tell({ type: 'listening', sockets: sockets.map(({ endpoint, buffer }) => ({ endpoint, buffer })) });
}

parentPort?.on('message', async (message: ToListener) => {
  if (message.type === 'start') await begin(message.start);
  else if (message.type === 'open') listener?.open(message.redisMemory);
  else if (message.type === 'reload') listener?.reload(message.settings);
  else {
    await listener?.stop();
    tell({ type: 'stopped' });
  }
});
