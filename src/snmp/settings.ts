import { isIP } from 'node:net';
import { z } from 'zod';
import { parseEndpoint } from '../core/endpoint.ts';
import { flag, listOf, oneOf, parsed, text } from '../core/input/fields.ts';
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS, parseEngineId, protocolName } from './usm/names.ts';

export const subnet = parsed('an address or a subnet, such as 10.1.0.0/16', (value) => {
  const [, address = '', bits = '0'] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(value) ?? [];
  const family = isIP(address);
  return family !== 0 && Number(bits) <= (family === 4 ? 32 : 128) ? value : null;
});

const engineId = parsed('an engine ID of 5 to 32 bytes in hex, such as 0x8000000001020304', parseEngineId);

const sources = listOf(subnet).optional().describe('Addresses and subnets that may use it; any if left out');

const passphrase = text.refine((value) => Buffer.byteLength(value) >= 8, {
  error: 'a passphrase needs at least 8 characters',
});

function secret<const Name extends string>(names: readonly Name[]): z.ZodType<{ protocol: Name; passphrase: string }> {
  return z.strictObject({
    protocol: z.preprocess((value) => (typeof value === 'string' ? protocolName(value) : value), z.enum(names)),
    passphrase,
  });
}

const credentials = z.strictObject({
  name: text.refine((value) => value !== '' && Buffer.byteLength(value) <= 32, {
    error: 'a user name has 1 to 32 characters',
  }),
  auth: secret(AUTH_PROTOCOLS).optional().describe('Authentication; messages without it are then rejected'),
  priv: secret(PRIV_PROTOCOLS).optional().describe('Encryption; messages without it are then rejected'),
});

export type Credentials = z.output<typeof credentials>;

const privHasAuth = z.refine<Credentials>((value) => !value.priv || value.auth !== undefined, {
  error: 'SNMPv3 has no priv without auth; add auth',
  path: ['priv'],
});

export const credentialsSchema = credentials.check(privHasAuth);

const user = credentials
  .extend({
    engineIds: listOf(engineId).optional().describe('Engine IDs that may use it; any if left out'),
    sources,
    checkTime: flag.default(true).describe('False accepts traps from devices that lose their boot count, and replays'),
  })
  .check(privHasAuth);

const restrictedCommunity = z.strictObject({ name: text.describe('The community string'), sources });

const community = z.union([
  text.transform((name): z.output<typeof restrictedCommunity> => ({ name })),
  restrictedCommunity,
]);

const forwardTarget = z
  .strictObject({
    to: parsed('a host and a port, such as nms.example.org:162', (value) => {
      const endpoint = parseEndpoint(value, 162);
      return endpoint?.port ? endpoint : null;
    }).describe('The manager; port 162 if none is given'),
    version: oneOf(['1', '2c', '3']).optional().describe('If left out: 3 with a user, else 1 for v1 traps, else 2c'),
    community: text.default('public').describe('The community to send with'),
    user: credentialsSchema.optional().describe('The SNMPv3 user to send as'),
    engineId: engineId.optional().describe('The engine ID that the manager knows that user by'),
    traps: listOf(text).optional().describe('Only these notifications, and those under these OIDs'),
    except: listOf(text).optional().describe('Not these notifications, nor those under these OIDs'),
    match: z.record(z.string(), listOf(text)).optional().describe('Only devices with these labels, or `device` names'),
  })
  .refine((value) => value.version === undefined || (value.version === '3') === (value.user !== undefined), {
    error: 'version 3 needs a user, and a user needs version 3',
    path: ['version'],
  })
  .refine((value) => !value.user || value.engineId !== undefined, {
    error: 'SNMPv3 traps need an engineId too: the one that the manager has for this user',
    path: ['user'],
  });

export const snmpSettings = {
  communities: listOf(community).prefault(['public']).describe('v1 and v2c communities to accept; [] for none'),
  users: listOf(user).default([]).describe('SNMPv3 users to accept'),
  engineId: engineId.optional().describe("This receiver's engine ID, for v3 informs; made up once if left out"),
  trustedRelays: listOf(subnet)
    .default([])
    .describe('Senders that are believed when a trap names its device in agent-addr or snmpTrapAddress.0'),
  forward: listOf(forwardTarget).default([]).describe('Other managers that get a copy of traps'),
};

export type SnmpSettings = z.output<z.ZodObject<typeof snmpSettings>>;
export type UserSettings = z.output<typeof user>;
export type ForwardSettings = z.output<typeof forwardTarget>;
