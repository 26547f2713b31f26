import { ok } from 'node:assert';
import { z } from 'zod';
import { ANYTHING, type Request, type Service } from './stand-in.ts';

export const SECRET = 's3cr3t0123456789abcdefghijklmnop';

interface Described extends Service {
  settings(url: string): object;
  /** What a reader would get. */
  text(body: Request['body']): string;
  /** What the service would act on in that text. */
  active?: RegExp;
}

const upTo = (length: number) => z.string().refine((text) => text.length > 0 && text.length <= length, 'length');

function expecting(path: string, schema: z.ZodType, bytes = Number.POSITIVE_INFINITY) {
  return ({ url, headers, body, raw }: Request) => {
    ok(url.pathname === path, `no such path: ${url.pathname}`);
    ok(headers['content-type']?.startsWith('application/json'), 'not JSON');
    ok(Buffer.byteLength(raw) <= bytes, 'too large');
    // JSON writes a lone surrogate as an escape, and a whole character as itself.
    ok(!/(?<!\\)\\ud[89a-f]/i.test(raw), 'half a character');
    schema.parse(body);
  };
}

const slackFields = { text: upTo(4000), mrkdwn: z.boolean(), unfurl_links: z.boolean(), unfurl_media: z.boolean() };

const slack: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'slack', url: `${url}/services/T1/B1/${SECRET}` }),
  check: expecting(`/services/T1/B1/${SECRET}`, z.strictObject(slackFields)),
  success: () => ({ status: 200, body: 'ok' }),
  limits: [[1, 1]],
  refusal: { status: 410, body: 'channel_is_archived' },
  text: (body) => body.text,
  active: /<(?!http)|@(everyone|here)/,
};

const slackBot: Described = {
  ...slack,
  settings: (url) => ({ type: 'slack', url, token: SECRET, channel: 'C1' }),
  check(request) {
    ok(request.headers.authorization === `Bearer ${SECRET}`, 'not_authed');
    const reply = { thread_ts: z.string().optional(), reply_broadcast: z.boolean().optional() };
    expecting('/api/chat.postMessage', z.strictObject({ ...slackFields, ...reply, channel: upTo(80) }))(request);
  },
  success: (count) => ({ status: 200, body: { ok: true, channel: 'C1', ts: `${count}.000100` } }),
  refusal: { status: 200, body: { ok: false, error: 'not_in_channel' } },
};

const richText = z.object({
  type: z.literal('RichTextBlock'),
  inlines: z.array(z.object({ type: z.literal('TextRun'), text: z.string().regex(/^\P{Cc}+$/u) })).min(1),
});
const attachment = z.object({
  contentType: z.literal('application/vnd.microsoft.card.adaptive'),
  content: z.object({ type: z.literal('AdaptiveCard'), version: z.literal('1.2'), body: z.array(richText).min(1) }),
});

const teams: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'teams', url: `${url}/workflows/1/invoke?sig=${SECRET}` }),
  check: expecting(
    '/workflows/1/invoke',
    z.object({ type: z.literal('message'), attachments: z.tuple([attachment]) }),
    20_480,
  ),
  success: () => ({ status: 202 }),
  limits: [[25, 300]],
  refusal: { status: 401, body: { error: { code: 'AuthorizationFailed' } } },
  text: (body) =>
    attachment
      .parse(body.attachments[0])
      .content.body.map(({ inlines }) => inlines.map(({ text }) => text).join(''))
      .join('\n'),
  active: /<at>|\{\{/,
};

const UNESCAPED_MARKDOWN = /(?<!\\)(`|_i|\*b|\[l\])|<[!@\w]|\\<|@(everyone|here)/;

const discord: Described = {
  settings: (url) => ({ type: 'discord', url: `${url}/api/webhooks/1/${SECRET}` }),
  check(request) {
    ok(request.url.searchParams.get('wait') === 'true', 'no wait');
    const body = z.object({ content: upTo(2000), allowed_mentions: z.object({ parse: z.tuple([]) }) });
    expecting(`/api/webhooks/1/${SECRET}`, body)(request);
  },
  success: (count) => ({ status: 200, headers: { 'x-ratelimit-remaining': '4' }, body: { id: String(count) } }),
  limits: [
    [5, 2],
    [30, 60],
  ],
  throttled: (seconds) => ({
    status: 429,
    body: { message: 'You are being rate limited.', retry_after: seconds + 0.25 },
  }),
  refusal: { status: 404, body: { message: 'Unknown Webhook', code: 10015 } },
  text: (body) => body.content,
  active: UNESCAPED_MARKDOWN,
};

const telegram: Described = {
  settings: (url) => ({ type: 'telegram', url, token: `12:${SECRET}`, chat: -1001 }),
  check: expecting(
    `/bot12:${SECRET}/sendMessage`,
    z.object({ chat_id: z.literal('-1001'), text: upTo(4096), parse_mode: z.never().optional() }),
  ),
  success: (count) => ({ status: 200, body: { ok: true, result: { message_id: count } } }),
  limits: [
    [1, 1],
    [20, 60],
  ],
  throttled: (seconds) => ({ status: 429, body: { ok: false, error_code: 429, parameters: { retry_after: seconds } } }),
  refusal: { status: 403, body: { ok: false, error_code: 403, description: 'Forbidden: bot was kicked' } },
  text: (body) => body.text,
  active: /\s@\w/,
};

const mattermost: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'mattermost', url: `${url}/hooks/${SECRET}` }),
  check: expecting(`/hooks/${SECRET}`, z.strictObject({ text: upTo(16_383) })),
  limits: [[10, 1]],
  refusal: { status: 400, body: { id: 'web.incoming_webhook.invalid.app_error' } },
  text: (body) => body.text,
  active: UNESCAPED_MARKDOWN,
};

const googlechat: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'googlechat', url: `${url}/v1/spaces/A/messages?key=k&token=${SECRET}` }),
  check(request) {
    ok(request.url.searchParams.get('token') === SECRET && request.url.searchParams.has('messageReplyOption'));
    const body = z.strictObject({ text: upTo(32_000), thread: z.strictObject({ threadKey: upTo(4000) }) });
    expecting('/v1/spaces/A/messages', body, 32_000)(request);
  },
  limits: [[1, 1]],
  refusal: { status: 403, body: { error: { code: 403, status: 'PERMISSION_DENIED' } } },
  text: (body) => body.text,
  active: /<(?!http)|\*b\*|_i_|`/,
};

const event = { routing_key: z.string().length(32), dedup_key: upTo(255) };
const payload = z.object({
  summary: upTo(1024),
  source: upTo(255),
  severity: z.enum(['critical', 'error', 'warning', 'info']),
  timestamp: z.iso.datetime(),
});

const pagerduty: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'pagerduty', url, routingKey: SECRET }),
  check: expecting(
    '/v2/enqueue',
    z.union([
      z.object({ ...event, event_action: z.literal('trigger'), payload }),
      z.object({ ...event, event_action: z.enum(['acknowledge', 'resolve']) }),
    ]),
    512 * 1024,
  ),
  success: () => ({ status: 202, body: { status: 'success' } }),
  limits: [[120, 60]],
  refusal: { status: 400, body: `Invalid routing key ${SECRET}` },
  text: (body) => body.payload.summary,
};

const postable = z.object({
  labels: z.record(z.string().regex(/^[a-zA-Z_]\w*$/), z.string().min(1)),
  startsAt: z.iso.datetime(),
  endsAt: z.iso.datetime(),
});

const alertmanager: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'alertmanager', url, resend: '1h', headers: { Authorization: `Bearer ${SECRET}` } }),
  check: expecting('/api/v2/alerts', z.array(postable).min(1)),
  refusal: { status: 401, body: `no such token: ${SECRET}` },
  text: (body) => body[0].annotations.description,
};

const webhook: Described = {
  ...ANYTHING,
  settings: (url) => ({ type: 'webhook', url: `${url}/in/${SECRET}` }),
  check: expecting(
    `/in/${SECRET}`,
    z.strictObject({
      id: upTo(200),
      channel: z.literal('it'),
      text: upTo(16_000),
      alerts: z.array(z.object({})).max(500),
    }),
  ),
  refusal: { status: 404, body: `Cannot POST /in/${SECRET}` },
  text: (body) => body.text,
};

export const CHATS = { slack, slackBot, teams, discord, telegram, mattermost, googlechat };
export const SERVICES = { ...CHATS, pagerduty, alertmanager, webhook };
