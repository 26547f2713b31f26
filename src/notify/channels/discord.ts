import { z } from 'zod';
import { MINUTE } from '../../core/duration.ts';
import { channelType } from '../channel.ts';
import { atMost, commonFields, httpFields, httpUrl } from '../channel-fields.ts';
import { accepted, HttpClient, type Reply, replyField, retryAfter, secondsToPause, withQuery } from '../http.ts';
import { MARKDOWN } from '../style.ts';

const SUPPRESS_EMBEDS = 4;

function pauseAfter(reply: Reply): number | undefined {
  const { status, headers } = reply;
  // Discord restricts a sender that keeps calling a deleted webhook.
  if (status === 404) return MINUTE;
  if (status >= 400) return secondsToPause(replyField(reply, 'retry_after')) ?? retryAfter(reply);
  return headers['x-ratelimit-remaining'] === '0' ? secondsToPause(headers['x-ratelimit-reset-after']) : undefined;
}

export const discord = channelType({
  settings: z.strictObject({
    type: z.literal('discord'),
    url: httpUrl.describe('The webhook URL; add ?thread_id=ID to post in a thread'),
    ...httpFields,
    ...commonFields,
  }),
  audience: 'people',
  create(settings, { tls }) {
    // Without `wait`, a message that Discord could not save gives no error.
    const http = new HttpClient(withQuery(settings.url, 'wait', 'true'), settings, tls);
    return {
      ...http.lifecycle,
      style: { ...MARKDOWN, limit: 2000 },
      rate: atMost(25, MINUTE),
      async send(message, signal) {
        const body = { content: message.render(), allowed_mentions: { parse: [] }, flags: SUPPRESS_EMBEDS };
        const reply = await http.request(JSON.stringify(body), signal);
        const pause = pauseAfter(reply);
        accepted(reply, pause);
        return { pause };
      },
    };
  },
});
