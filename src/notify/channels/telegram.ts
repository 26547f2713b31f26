import { z } from 'zod';
import { SECOND } from '../../core/duration.ts';
import { text, whole } from '../../core/input/fields.ts';
import { channelType, DeliveryError } from '../channel.ts';
import { commonFields, credential, httpFields, httpUrl } from '../channel-fields.ts';
import { accepted, HttpClient, replyField, retryAfter, secondsToPause, under } from '../http.ts';
import { PLAIN, withoutMentions } from '../style.ts';

export const telegram = channelType({
  settings: z.strictObject({
    type: z.literal('telegram'),
    token: credential.describe("The bot's token"),
    chat: text.describe('The ID of the chat, or @name of a public one'),
    topic: whole(1, Number.MAX_SAFE_INTEGER).optional().describe('The ID of a topic in a forum'),
    url: httpUrl.default('https://api.telegram.org').describe('The base URL of the Bot API'),
    ...httpFields,
    ...commonFields,
  }),
  audience: 'people',
  create(settings, { tls }) {
    const { url, token, chat, topic } = settings;
    const http = new HttpClient(under(url, `/bot${token}/sendMessage`), settings, tls);
    const isGroup = /^[-@]/.test(chat);
    return {
      ...http.lifecycle,
      // With no parse_mode there is no markup.
      style: { ...PLAIN, escape: withoutMentions, icons: true, limit: 4096 },
      rate: { every: isGroup ? 3 * SECOND : SECOND, burst: 1 },
      async send({ render, thread }, signal) {
        const body = {
          chat_id: chat,
          message_thread_id: topic,
          text: render(),
          link_preview_options: { is_disabled: true },
          reply_parameters: thread && { message_id: Number(thread), allow_sending_without_reply: true },
        };
        const reply = await http.request(JSON.stringify(body), signal);
        const movedTo = replyField(reply, 'parameters', 'migrate_to_chat_id');
        if (movedTo) throw new DeliveryError(`the group has a new ID; set chat to ${movedTo}`, { permanent: true });
        accepted(reply, secondsToPause(replyField(reply, 'parameters', 'retry_after')) ?? retryAfter(reply));
        if (replyField(reply, 'ok') !== true)
          throw new DeliveryError(`Telegram did not take the message: ${reply.body}`);
        const id = replyField(reply, 'result', 'message_id');
        return { thread: typeof id === 'number' ? String(id) : undefined };
      },
    };
  },
});
