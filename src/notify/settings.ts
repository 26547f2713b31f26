import { z } from 'zod';
import { MINUTE } from '../core/duration.ts';
import { durationWithin, httpFields, httpUrl } from './channel-fields.ts';
import { CHANNEL_TYPES } from './channels/index.ts';

const { terminal, ...others } = CHANNEL_TYPES;

/** `Slack` and `Google Chat` name types too. */
function withPlainType(value: unknown): unknown {
  if (!(value instanceof Object && 'type' in value && typeof value.type === 'string')) return value;
  return { ...value, type: value.type.toLowerCase().replace(/[\s_-]/g, '') };
}

const channel = z.preprocess(
  withPlainType,
  z.discriminatedUnion('type', [terminal.settings, ...Object.values(others).map((type) => type.settings)]),
);

const channelName = z.string().regex(/^[\p{L}\p{N}#@][^\p{C}/\\]{0,63}$/u, {
  error: 'a channel name starts with a letter or a digit, has no slash, and is at most 64 characters long',
});

const heartbeat = z.strictObject({
  url: httpUrl.describe('Fetched while Trapline is healthy'),
  every: durationWithin('100ms', '1d').default(MINUTE).describe('Time between two heartbeats'),
  ...httpFields,
});

export const notifySettings = {
  channels: z
    .preprocess(
      (value) => (JSON.stringify(value ?? {}) === '{}' ? { terminal: { type: 'terminal' } } : value),
      z.record(channelName, channel),
    )
    .prefault({})
    .describe('Where messages go, by name; the terminal when there is none'),
  heartbeat: z
    .union([httpUrl.transform((url): z.output<typeof heartbeat> => ({ url, every: MINUTE })), heartbeat])
    .optional()
    .describe('A URL to fetch at intervals, so that something outside notices when Trapline is down'),
};
