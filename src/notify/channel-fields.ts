import { z } from 'zod';
import { DAY, parseDuration, SECOND } from '../core/duration.ts';
import { duration, parsed, text, timeZone, whole } from '../core/input/fields.ts';

/** One message each `every` milliseconds, after a first `burst` at once. */
export interface Rate {
  every: number;
  burst: number;
}

export const UNLIMITED: Rate = { every: 0, burst: 1 };

/** Never more than `count` in any `period`. Only a fifth go at once, so that an urgent message never waits long. */
export function atMost(count: number, period: number): Rate {
  const burst = Math.ceil(count / 5);
  return { every: Math.ceil(period / (count - burst + 1)), burst };
}

const rate = parsed('a rate such as 20/1m, or none', (value) => {
  if (value.toLowerCase() === 'none') return UNLIMITED;
  const [, count, length, unit] = /^([1-9]\d{0,5})\s*\/\s*([\d.]*)(.+)$/.exec(value) ?? [];
  const period = parseDuration(`${length || 1}${unit}`);
  return count && period ? atMost(Number(count), period) : null;
});

/** Not `parsed`, whose message would repeat the secret in the URL. */
export function secretUrl(protocols: string[], example: string): z.ZodType<string> {
  const fits = (value: string): boolean => {
    const url = URL.parse(value);
    return url !== null && url.hostname !== '' && protocols.includes(url.protocol.slice(0, -1));
  };
  return text.transform((value) => value.trim()).refine(fits, { error: `expected a URL such as ${example}` });
}

export const httpUrl = secretUrl(['http', 'https'], 'https://host/path');

export const credential = text
  .transform((value) => value.trim())
  .refine((value) => /^[!-~]+$/.test(value), { error: 'expected a token, with no spaces in it' });

export function durationWithin(least: string, most: string): z.ZodType<number> {
  return duration.refine((value) => value >= (parseDuration(least) ?? 0) && value <= (parseDuration(most) ?? 0), {
    error: `expected a duration from ${least} to ${most}`,
  });
}

export const commonFields = {
  timeZone: timeZone.optional().describe("Time zone of the times in messages; the host's by default"),
  timeout: durationWithin('10ms', '10m')
    .default(10 * SECOND)
    .describe('How long one try may take'),
  retryFor: duration.default(DAY).describe('How long a temporary failure is retried'),
  rate: rate.optional().describe("Most messages in a time, such as 20/1m, or none; the service's limit by default"),
  maxBacklog: whole(1000, 5_000_000).default(200_000).describe('Most alert changes that wait for this channel'),
  fallback: text.optional().describe('The channel that gets what this one cannot deliver'),
};

export type CommonSettings = z.output<z.ZodObject<typeof commonFields>>;

export const tlsFields = {
  ca: text.optional().describe('PEM file of a private certificate authority to trust'),
  cert: text.optional().describe('PEM file of a client certificate to present'),
  key: text.optional().describe('PEM file of its private key, where the cert file does not hold that too'),
};

export const httpFields = {
  ...tlsFields,
  proxy: httpUrl.optional().describe('HTTP proxy; HTTPS_PROXY, HTTP_PROXY and NO_PROXY apply by default'),
};

export const headersField = z
  .record(
    z.string().regex(/^(?!(content-length|transfer-encoding|connection|keep-alive|upgrade|expect)$)[\w-]+$/i, {
      error: 'this is not a header that can be set',
    }),
    text.refine((value) => /^[ -~]*$/.test(value), { error: 'a header takes one line of ASCII' }),
  )
  .optional()
  .describe('More HTTP headers, such as Authorization');
