import { z } from 'zod';
import { parseEndpoint } from '../core/endpoint.ts';
import { flag, listOf, parsed, text, whole } from '../core/input/fields.ts';

const node = parsed('a host and a port, such as 10.0.0.5:6379', (value) => parseEndpoint(value));

// Not `parsed`, whose message would repeat the password in the URL.
const url = text.refine((value) => /^rediss?:\/\/./.test(value) && URL.canParse(value), {
  error: 'expected a URL such as redis://host:6379 or rediss://user:password@host:6380/0',
});

const tlsFiles = z.strictObject({
  ca: text.optional(),
  cert: text.optional(),
  key: text.optional(),
  serverName: text.optional(),
});

const connection = z
  .strictObject({
    url: url.optional(),
    sentinels: listOf(node).optional(),
    name: text.optional().describe('The name of the master that the sentinels watch'),
    sentinelUsername: text.optional(),
    sentinelPassword: text.optional(),
    cluster: listOf(node).optional(),
    username: text.optional(),
    password: text.optional(),
    db: whole(0, 1023).optional(),
    tls: z.union([flag, tlsFiles]).optional(),
    prefix: text
      .refine((value) => /^[\w-]+$/.test(value), { error: 'expected letters, digits, "-" and "_"' })
      .default('trapline')
      .describe('Start of every key, so that several deployments can share one Redis'),
  })
  .refine((value) => [value.url, value.sentinels, value.cluster].filter(Boolean).length === 1, {
    error: 'give exactly one of url, sentinels and cluster',
  })
  .refine((value) => !value.sentinels || value.name, { error: 'sentinels need the name of their master, as "name"' });

export const redisSetting = z.union([
  url.transform((value): RedisSetting => ({ url: value, prefix: 'trapline' })),
  connection,
]);

export type RedisSetting = z.output<typeof connection>;
