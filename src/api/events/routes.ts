import type { ServerResponse } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { z } from 'zod';
import { listOf, oneOf } from '../../core/input/fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { streamOf } from '../pacing.ts';
import { trapFilterFields } from '../traps/filter.ts';
import { type StreamEvent, TOPICS, type Watch } from './topics.ts';

const LOOK_EVERY_MS = 250;
/** Often enough that a proxy keeps the connection, and that a client can tell silence from a lost one. */
const KEEP_ALIVE_MS = 10_000;
const MAX_STREAMS = 64;

const framed = ([name, data]: StreamEvent): string => `event: ${name}\ndata: ${JSON.stringify(data)}\n\n`;

async function look(watch: Watch): Promise<StreamEvent[] | HttpError> {
  try {
    return await watch();
  } catch (error) {
    if (error instanceof HttpError) return error;
    throw error;
  }
}

/** It outlasts an outage of Redis: each watch goes on from where it was. */
async function* frames(watches: Watch[], isOpen: () => boolean): AsyncGenerator<string> {
  let text = framed(['ready', {}]);
  let spokeAt = 0;
  let away = false;
  while (isOpen()) {
    const looks = await Promise.all(watches.map(look));
    const failure = looks.find((found) => found instanceof HttpError);
    if (away !== (failure !== undefined))
      text += framed(failure ? ['unavailable', { error: failure.message }] : ['ready', {}]);
    away = failure !== undefined;
    for (const found of looks) if (!(found instanceof HttpError)) text += found.map(framed).join('');
    if (text !== '' || performance.now() - spokeAt > KEEP_ALIVE_MS) {
      yield text || ':\n\n';
      text = '';
      spokeAt = performance.now();
    }
    await sleep(LOOK_EVERY_MS, undefined, { ref: false });
  }
}

const events = operation(
  {
    id: 'streamEvents',
    method: 'get',
    path: '/events',
    summary: 'Server-sent events, as things happen. The filters apply to traps',
    query: z.strictObject({
      topic: listOf(oneOf(['alerts', 'traps', 'stats', 'changes']))
        .default(['alerts', 'stats'])
        .describe('alerts and stats if left out'),
      ...trapFilterFields,
    }),
    media: ['text/event-stream'],
  },
  async ({ services, context, query }) => {
    if (query.topic.includes('traps') && services.traps.bounds.count === 0) {
      throw new HttpError(409, 'traps are followed in the trap log, and trapLog.count is 0');
    }
    const response: ServerResponse = context.env.outgoing;
    const { streams } = services;
    if (streams.size >= MAX_STREAMS) throw new HttpError(429, `${MAX_STREAMS} streams are open, which is the limit`);
    if (!response.closed) streams.add(response.once('close', () => streams.delete(response)));
    const watches = await Promise.all([...new Set(query.topic)].map((topic) => TOPICS[topic](services, query)));
    return context.body(streamOf(frames(watches, () => streams.has(response))), 200, {
      'content-type': 'text/event-stream',
      'x-accel-buffering': 'no',
    });
  },
);

export const eventOperations: Operation[] = [events];
