import { z } from 'zod';
import { SECOND } from '../../core/duration.ts';
import { text } from '../../core/input/fields.ts';
import { channelType } from '../channel.ts';
import { atMost, commonFields, httpFields, httpUrl } from '../channel-fields.ts';
import { HttpClient } from '../http.ts';
import { MARKDOWN } from '../style.ts';

export const mattermost = channelType({
  settings: z.strictObject({
    type: z.literal('mattermost'),
    url: httpUrl.describe('The URL of an incoming webhook'),
    channel: text.optional().describe("A Mattermost channel other than the webhook's own"),
    ...httpFields,
    ...commonFields,
  }),
  audience: 'people',
  create(settings, { tls }) {
    const http = new HttpClient(settings.url, settings, tls);
    return {
      ...http.lifecycle,
      style: { ...MARKDOWN, limit: 16_383 },
      rate: atMost(10, SECOND),
      async send(message, signal) {
        await http.post({ text: message.render(), channel: settings.channel }, signal);
        return {};
      },
    };
  },
});
