import { z } from 'zod';
import { DAY } from '../core/duration.ts';
import { duration, flag, listOf, oneOf, text, whole } from '../core/input/fields.ts';
import { dispatchSettings } from '../dispatch/policy/settings.ts';
import { forwardSettings } from '../network/forward/settings.ts';
import { inventorySettings } from '../network/inventory/settings.ts';
import { pollSettings } from '../network/poll/settings.ts';
import { notifySettings } from '../notify/settings.ts';
import { ruleSettings } from '../rules/settings.ts';
import { snmpSettings } from '../snmp/settings.ts';
import { historySetting } from './history-setting.ts';
import { endpoint, httpSetting } from './http-setting.ts';
import { redisSetting } from './redis-setting.ts';

/** The configuration file. Each stage declares its own keys. */
export const configSchema = z.strictObject({
  listen: listOf(endpoint)
    .refine((all) => all.length > 0 && all.length <= 256, { error: 'expected 1 to 256 addresses' })
    .prefault(['127.0.0.1:1162'])
    .describe('UDP addresses to receive traps on'),
  http: httpSetting.prefault({}),
  data: text.default('./data').describe('Folder for the private Redis, history, the spool and caches'),
  redis: redisSetting.optional().describe('A shared Redis, Sentinel set or Cluster; leave out for the private one'),
  mibs: listOf(text).default([]).describe('MIB files and folders, added to those that ship'),
  catalogue: flag.default(true).describe("Whether vendors' traps are known from the shipped catalogue, with no MIB"),
  rules: listOf(text).default([]).describe('Rule files and folders, added to those that ship'),
  templates: listOf(text).default([]).describe('Template folders, added to those that ship'),
  ...inventorySettings,
  partitions: whole(1, 256).default(2).describe('How many correlators can work at once'),
  intake: z
    .strictObject({
      socketBufferMiB: whole(1, 1024).default(4).describe('Receive buffer of each UDP socket'),
      backlogMiB: whole(1, 65_536).default(96).describe('Traps waiting in Redis, past which the noisiest are shed'),
      spoolMiB: whole(1, 1_048_576).default(1024).describe('Traps waiting on disk while Redis is away'),
      sourceRate: whole(1, 10_000_000).optional().describe('Most datagrams a second from one address'),
      duplicateWindow: duration.optional().describe('Count once a trap that reaches two listeners within this time'),
    })
    .prefault({}),
  trapLog: z
    .strictObject({
      count: whole(0, 50_000_000).default(200_000).describe('How many traps the log keeps'),
      age: duration.default(7 * DAY).describe('How long the log keeps a trap'),
    })
    .prefault({}),
  history: historySetting.prefault({}),
  log: z
    .strictObject({
      level: oneOf(['debug', 'info', 'warn', 'error']).default('info'),
      format: oneOf(['text', 'json']).default('text'),
    })
    .prefault({}),
  ...snmpSettings,
  ...forwardSettings,
  ...pollSettings,
  ...ruleSettings,
  ...dispatchSettings,
  ...notifySettings,
});

export type Settings = z.output<typeof configSchema>;
