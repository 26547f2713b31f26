import { z } from 'zod';
import { SECOND } from '../../core/duration.ts';
import { text } from '../../core/input/fields.ts';
import { channelType, DeliveryError, type Message } from '../channel.ts';
import { commonFields, credential, httpFields, httpUrl } from '../channel-fields.ts';
import { HttpClient, replyField, retryAfter, under } from '../http.ts';
import { callsForAttention } from '../problems.ts';
import { FORMATTING_MARKS, PLAIN, type Style, withEntities, withoutMentions } from '../style.ts';

const TEMPORARY = /^(rate_?limited|internal_error|fatal_error|service_unavailable|request_timeout)$/;

const UNFORMATTED: Style = {
  ...PLAIN,
  escape: (value) => withoutMentions(withEntities(value)),
  icons: true,
  limit: 4000,
};

/** Slack has no escape for `*`, `_`, `~` and backquotes, so a message with them in a value goes with formatting off. */
function content(message: Message): { text: string; mrkdwn: boolean } {
  let safe = true;
  const style: Style = {
    ...UNFORMATTED,
    escape(value) {
      safe &&= value.search(FORMATTING_MARKS) < 0;
      return UNFORMATTED.escape(value);
    },
    bold: (inner) => `*${inner}*`,
    link: (url, label) => `<${withEntities(url)}|${label}>`,
  };
  const formatted = message.render({ style });
  return safe ? { text: formatted, mrkdwn: true } : { text: message.render(), mrkdwn: false };
}

/** A reply is easy to miss, so one with a problem that nobody has taken also shows in the channel. */
function threading({ thread, notice }: Message): object {
  return thread === undefined ? {} : { thread_ts: thread, reply_broadcast: callsForAttention(notice) };
}

export const slack = channelType({
  settings: z
    .strictObject({
      type: z.literal('slack'),
      url: httpUrl.optional().describe('The incoming webhook; with a token, the base URL of the Web API'),
      token: credential.optional().describe('A bot token with chat:write, for threads'),
      channel: text.optional().describe('The ID or the name of the Slack channel, with a token'),
      ...httpFields,
      ...commonFields,
    })
    .refine(({ url, token, channel }) => (token ? channel : url), {
      error: 'give the url of an incoming webhook, or a token and a channel',
    }),
  audience: 'people',
  create(settings, { tls }) {
    const { url = 'https://slack.com/api', token, channel } = settings;
    const api = under(new URL(url).pathname === '/' ? under(url, '/api') : url, '/chat.postMessage');
    const http = new HttpClient(token ? api : url, settings, tls);
    return {
      ...http.lifecycle,
      style: UNFORMATTED,
      threads: token !== undefined,
      rate: { every: SECOND, burst: 1 },
      preview: (message) => content(message).text,
      async send(message, signal) {
        const body = { channel, ...content(message), unfurl_links: false, unfurl_media: false };
        if (!token) return http.post(body, signal).then(() => ({}));
        const headers = { authorization: `Bearer ${token}`, 'content-type': 'application/json; charset=utf-8' };
        const reply = await http.post({ ...body, ...threading(message) }, signal, headers);
        const [ts, error] = [replyField(reply, 'ts'), replyField(reply, 'error')];
        if (replyField(reply, 'ok') === true) return { thread: typeof ts === 'string' ? ts : undefined };
        if (typeof error !== 'string') throw new DeliveryError("the answer is not one of Slack's Web API");
        throw new DeliveryError(`Slack says ${error}`, { permanent: !TEMPORARY.test(error), pause: retryAfter(reply) });
      },
    };
  },
});
