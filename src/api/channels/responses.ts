import { z } from 'zod';
import { time } from '../alerts/responses.ts';

export const channel = z
  .object({
    name: z.string(),
    type: z.string(),
    state: z
      .enum(['ok', 'failing', 'removed'])
      .describe('A channel that was removed is listed while it has dead letters'),
    pending: z.int().describe('Messages that wait'),
    deadLetters: z.int(),
    sent: z.int(),
    retried: z.int(),
    dead: z.int().describe('Messages ever given up'),
    lastSentAt: time.optional(),
    failingSince: time.optional(),
    nextAttemptAt: time.optional(),
    lastError: z.string().optional(),
  })
  .meta({ id: 'Channel' });

export const channelList = z.object({ channels: z.array(channel) });

const message = z.object({
  id: z.string(),
  channel: z.string(),
  at: time,
  text: z.string().describe('The start of it, where it is long'),
  alerts: z.int().describe('How many alerts it is about'),
  alertIds: z.array(z.string()).describe('The first few'),
  attempts: z.int(),
});

const attempt = message.extend({ outcome: z.enum(['sent', 'retrying', 'dead']), error: z.string().optional() });

const deadLetter = message.extend({
  error: z.string(),
  fallback: z.string().optional().describe('The channel that was given it instead'),
});

export const messagePage = z.object({ messages: z.array(attempt), total: z.int() });
export const deadLetterPage = z.object({ deadLetters: z.array(deadLetter), total: z.int() });

export type Channel = z.output<typeof channel>;
export type Message = z.output<typeof attempt>;
export type MessagePage = z.output<typeof messagePage>;
export type DeadLetter = z.output<typeof deadLetter>;
export type DeadLetterPage = z.output<typeof deadLetterPage>;
