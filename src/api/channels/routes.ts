import { z } from 'zod';
import type { DeadLetter } from '../../pipeline/deliver/records.ts';
import { channelQueue } from '../../pipeline/format/queues.ts';
import { acted } from '../alerts/responses.ts';
import { iso, pageFields, pageOf, shortText } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import { soon } from '../pacing.ts';
import { channelNames, readChannels, readLetters, readMessages } from './read.ts';
import { redirectLetters } from './redirect.ts';
import { channelList, deadLetterPage, messagePage } from './responses.ts';

const channelField = shortText.optional().describe('Only this channel');

const channels = operation(
  { id: 'listChannels', method: 'get', path: '/channels', summary: 'How each channel is doing', answer: channelList },
  async ({ services }) => ({ channels: await readChannels(services) }),
);

const messages = operation(
  {
    id: 'listMessages',
    method: 'get',
    path: '/messages',
    summary: 'Recent messages with their last outcome, newest first',
    query: z.strictObject({
      channel: channelField,
      alert: shortText.optional().describe('Only those about the alert with this id'),
      ...pageFields,
    }),
    answer: messagePage,
  },
  async ({ services, query }) => {
    const { alert } = query;
    let found = await readMessages(services, channelNames(services, query.channel));
    if (alert !== undefined) {
      // The log lists only a message's first alerts; the timeline knows of the others.
      const timeline = (await services.cache.current()).alerts.get(alert)?.timeline ?? [];
      const told = new Set(timeline.map(({ message }) => message));
      found = found.filter(({ id, alertIds }) => told.has(id) || alertIds.includes(alert));
    }
    return { messages: pageOf(found, query).map((entry) => ({ ...entry, at: iso(entry.at) })), total: found.length };
  },
);

const deadLetters = operation(
  {
    id: 'listDeadLetters',
    method: 'get',
    path: '/dead-letters',
    summary: 'Messages that were given up, newest first',
    query: z.strictObject({ channel: channelField, ...pageFields }),
    answer: deadLetterPage,
  },
  async ({ services, query }) => {
    const all = await readLetters(services, channelNames(services, query.channel));
    return { deadLetters: pageOf(all, query).map((letter) => ({ ...letter, at: iso(letter.at) })), total: all.length };
  },
);

/** A letter that dies again keeps its id, and gets a new time. */
const identity = ({ channel, id, at }: DeadLetter): string => `${id} ${at} ${channel}`;

function deadLetterAct(type: 'retry' | 'discard', summary: string): Operation {
  return operation(
    {
      id: `${type}DeadLetters`,
      method: 'post',
      path: `/dead-letters/${type}`,
      summary,
      ...(type === 'discard' && { role: 'admin' }),
      body: z.strictObject({
        channel: channelField,
        ids: z.array(shortText).optional().describe('Only these; all if left out'),
        ...(type === 'retry' && { to: shortText.optional().describe('Send them to this channel instead') }),
      }),
      answer: acted,
      queued: true,
    },
    async ({ services, context, body }) => {
      const names = channelNames(services, body.channel);
      const wanted = body.ids && new Set(body.ids);
      const letters = (await readLetters(services, names)).filter(({ id }) => wanted?.has(id) ?? true);
      const found = new Set(letters.map(({ id }) => id));
      const missing = body.ids?.find((id) => !found.has(id));
      if (missing !== undefined) throw new HttpError(404, `no dead letter has the id ${missing}`);
      const to = typeof body.to === 'string' ? services.runtime.loaded().channels.get(body.to).name : undefined;
      const stranded = letters.find(({ channel }) => services.runtime.removedChannels().includes(channel));
      if (type === 'retry' && to === undefined && stranded)
        throw new HttpError(
          409,
          `the channel ${stranded.channel} was removed; name another to send its letters to, with "to" (--to)`,
        );
      for (const name of names) {
        const ids = letters.filter(({ channel }) => channel === name).map(({ id }) => id);
        if (ids.length === 0) continue;
        const moves = to !== undefined && to !== name;
        // Copied first, so that a failure in between can only repeat them.
        if (moves) await redirectLetters(services, name, ids, to);
        await services.send(channelQueue(name), { type: moves ? 'discard' : type, ids });
      }
      const taken = new Set(letters.map(identity));
      const gone = await soon(
        async () => !(await readLetters(services, names)).some((left) => taken.has(identity(left))),
      );
      if (!gone) context.status(202);
      return { count: letters.length };
    },
  );
}

export const channelOperations: Operation[] = [
  channels,
  messages,
  deadLetters,
  deadLetterAct('retry', 'Queue dead letters again'),
  deadLetterAct('discard', 'Forget dead letters'),
];
