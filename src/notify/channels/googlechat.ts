import { z } from 'zod';
import { SECOND } from '../../core/duration.ts';
import { channelType } from '../channel.ts';
import { commonFields, httpFields, httpUrl } from '../channel-fields.ts';
import { HttpClient, withQuery } from '../http.ts';
import { callsForAttention } from '../problems.ts';
import { FORMATTING_MARKS, type Style, withoutMentions } from '../style.ts';

const LOOKALIKES: Record<string, string> = { '<': '‹', '>': '›', '*': '∗', _: 'ˍ', '~': '∼', '`': 'ˋ' };

/** Google Chat has no escapes and no plain mode, so its marks give way to characters that only look like them. */
const CHAT: Style = {
  escape: (text) => withoutMentions(text.replace(/[<>]/g, lookalike).replace(FORMATTING_MARKS, lookalike)),
  bold: (text) => `*${text}*`,
  link: (url, label) => `<${url}|${label}>`,
  icons: true,
  limit: 4096,
};

function lookalike(mark: string): string {
  return LOOKALIKES[mark] ?? mark;
}

export const googlechat = channelType({
  settings: z.strictObject({
    type: z.literal('googlechat'),
    url: httpUrl.describe("The URL of a space's webhook"),
    ...httpFields,
    ...commonFields,
  }),
  audience: 'people',
  create(settings, { tls }) {
    const url = withQuery(settings.url, 'messageReplyOption', 'REPLY_MESSAGE_FALLBACK_TO_NEW_THREAD');
    const http = new HttpClient(url, settings, tls);
    return {
      ...http.lifecycle,
      style: CHAT,
      threads: true,
      rate: { every: SECOND, burst: 1 },
      async send({ render, notice, thread }, signal) {
        // A reply does not show in the space, so a problem that nobody has taken opens a thread of its own.
        const threadKey = thread === undefined || callsForAttention(notice) ? notice.id : thread;
        await http.post({ text: render(), thread: { threadKey } }, signal);
        return { thread: threadKey };
      },
    };
  },
});
