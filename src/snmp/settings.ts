import { isIP } from 'node:net';
import { z } from 'zod';
import { flag, listOf, parsed, text, whole } from '../core/input/fields.ts';
import { AUTH_PROTOCOLS, HASH_LENGTHS, KEY_LENGTHS, PRIV_PROTOCOLS, parseEngineId, protocolName } from './usm/names.ts';

export const subnet = parsed('an address or a subnet, such as 10.1.0.0/16', (value) => {
  const [, address = '', bits = '0'] = /^([^/%]+)(?:\/(\d{1,3}))?$/.exec(value) ?? [];
  const family = isIP(address);
  return family !== 0 && Number(bits) <= (family === 4 ? 32 : 128) ? value : null;
});

export const engineId = parsed('an engine ID of 5 to 32 bytes in hex, such as 0x8000000001020304', parseEngineId);

const sources = listOf(subnet).optional().describe('Addresses and subnets that may use it; any if left out');

const passphrase = text.refine((value) => Buffer.byteLength(value) >= 8, {
  error: 'a passphrase needs at least 8 characters',
});

/** Not `parsed`, whose message would repeat the key. */
const hexKey = text
  .transform((value) => value.toLowerCase().replace(/^0x|[\s:]/g, ''))
  .refine((value) => /^([\da-f]{2}){16,64}$/.test(value), { error: 'expected a key of 16 to 64 bytes, in hex' });

/** It has one of the three. */
export interface Secret<Name extends string = string> {
  protocol: Name;
  passphrase?: string | undefined;
  masterKey?: string | undefined;
  key?: string | undefined;
}

function secret<const Name extends string>(names: readonly Name[]): z.ZodType<Secret<Name>> {
  return z
    .strictObject({
      protocol: z.preprocess((value) => (typeof value === 'string' ? protocolName(value) : value), z.enum(names)),
      passphrase: passphrase.optional(),
      masterKey: hexKey.optional().describe('In place of the passphrase: the key made from it, in hex'),
      key: hexKey.optional().describe('In place of the passphrase: the key localized to one engine ID, in hex'),
    })
    .refine((value) => [value.passphrase, value.masterKey, value.key].filter((one) => one !== undefined).length === 1, {
      error: 'give a passphrase, or else one of key and masterKey',
      path: ['passphrase'],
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

const keysFitHash = z.superRefine<Credentials>(({ auth, priv }, context) => {
  if (!auth) return;
  const bytes = HASH_LENGTHS[auth.protocol];
  const refuse = (path: string[], expected: string): void =>
    context.addIssue({ code: 'custom', path, message: `expected ${expected} bytes, with ${auth.protocol}` });
  for (const [part, { masterKey } = {}] of Object.entries({ auth, priv })) {
    if (masterKey && masterKey.length !== 2 * bytes) refuse([part, 'masterKey'], String(bytes));
  }
  if (auth.key && auth.key.length !== 2 * bytes) refuse(['auth', 'key'], String(bytes));
  // Net-SNMP stores it cut or extended to the cipher's length.
  const least = priv && Math.min(bytes, KEY_LENGTHS[priv.protocol]);
  if (priv?.key && least && priv.key.length < 2 * least) refuse(['priv', 'key'], `at least ${least}`);
});

const credentialChecks = [privHasAuth, keysFitHash];

export const credentialsSchema = credentials.check(...credentialChecks);

const user = credentials
  .extend({
    engineIds: listOf(engineId).optional().describe('Engine IDs that may use it; any if left out'),
    sources,
    checkTime: flag.default(true).describe('False accepts traps from devices that lose their boot count, and replays'),
  })
  .check(...credentialChecks)
  .refine(({ auth, priv, engineIds }) => !(auth?.key ?? priv?.key) || engineIds?.length === 1, {
    error: 'a localized key is good for one engine, so give that one under engineIds',
    path: ['engineIds'],
  });

const restrictedCommunity = z.strictObject({ name: text.describe('The community string'), sources });

const anyCommunity = z.strictObject({
  any: flag
    .refine((value) => value, { error: 'expected true; to refuse unknown communities, remove this entry' })
    .describe('Takes every community'),
  sources,
});

const community: z.ZodType<{ name?: string; any?: boolean; sources?: string[] | undefined }> = z.union([
  text.transform((name) => ({ name })),
  restrictedCommunity,
  anyCommunity,
]);

export const snmpSettings = {
  communities: listOf(community).prefault(['public']).describe('v1 and v2c communities to accept; [] for none'),
  users: listOf(user).default([]).describe('SNMPv3 users to accept'),
  engineId: engineId.optional().describe("This receiver's engine ID, for v3 informs; made up once if left out"),
  engineBoots: whole(0, 2 ** 31 - 1_000_000)
    .optional()
    .describe('The boot count of the receiver whose engine ID this one takes over; counting goes on from there'),
  trustedRelays: listOf(subnet)
    .default([])
    .describe('Senders that are believed when a trap names its device in agent-addr or snmpTrapAddress.0'),
};

export type SnmpSettings = z.output<z.ZodObject<typeof snmpSettings>>;
export type UserSettings = z.output<typeof user>;
