import { createHmac } from 'node:crypto';
import { z } from 'zod';
import { SECOND } from '../../core/duration.ts';
import { text, whole } from '../../core/input/fields.ts';
import { jsonBytes } from '../../core/json-bytes.ts';
import type { Labels } from '../../core/model/device.ts';
import { channelType } from '../channel.ts';
import { commonFields, headersField, httpFields, httpUrl } from '../channel-fields.ts';
import { accepted, HttpClient } from '../http.ts';
import { PLAIN } from '../style.ts';

/** As the Standard Webhooks specification has it, so that its libraries can verify a message. */
export function signatureHeaders(secret: string, id: string, body: Buffer | string, now: number): Labels {
  const key = secret.startsWith('whsec_') ? Buffer.from(secret.slice('whsec_'.length), 'base64') : secret;
  const timestamp = String(Math.floor(now / SECOND));
  const signature = createHmac('sha256', key).update(`${id}.${timestamp}.`).update(body).digest('base64');
  return { 'webhook-timestamp': timestamp, 'webhook-signature': `v1,${signature}` };
}

export const webhook = channelType({
  settings: z.strictObject({
    type: z.literal('webhook'),
    url: httpUrl.describe('Where each message is posted, as JSON'),
    secret: text
      .refine((value) => value !== '', { error: 'the secret is empty' })
      .optional()
      .describe('Signs each message with HMAC-SHA256'),
    pageSize: whole(1, 500).optional().describe('Most changes in one message, for a receiver with a small body limit'),
    headers: headersField,
    ...httpFields,
    ...commonFields,
  }),
  audience: 'tracker',
  create(settings, { tls }) {
    const http = new HttpClient(settings.url, settings, tls);
    return {
      ...http.lifecycle,
      style: PLAIN,
      pageSize: settings.pageSize,
      async send(message, signal) {
        const { id } = message.notice;
        const body = jsonBytes(message.json());
        const signature = settings.secret ? signatureHeaders(settings.secret, id, body, Date.now()) : {};
        accepted(await http.request(body, signal, { 'webhook-id': id, ...signature }));
        return {};
      },
    };
  },
});
