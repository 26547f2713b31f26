import { z } from 'zod';
import { MINUTE, SECOND } from '../../core/duration.ts';
import { parseEndpoint } from '../../core/endpoint.ts';
import { commandFields } from '../../core/input/command-fields.ts';
import { duration, listOf, oneOf, parsed, text, whole } from '../../core/input/fields.ts';
import { credentialsSchema, engineId } from '../../snmp/settings.ts';
import { argumentsProblem } from './arguments.ts';

const filters = {
  traps: listOf(text).optional().describe('Only these notifications, and those under these OIDs'),
  except: listOf(text).optional().describe('Not these notifications, nor those under these OIDs'),
  match: z.record(z.string(), listOf(text)).optional().describe('Only devices with these labels, or `device` names'),
  rules: listOf(text).optional().describe('Only the traps that one of these rules matches'),
};

const outputOption = parsed("letters of Net-SNMP's -O: b, e, n, s, S, t or U", (value) =>
  /^[bensStU]*$/.test(value) ? value : null,
)
  .optional()
  .describe('As in snmptrapd.conf: n writes OIDs as numbers, and e enumerations');

const managerTarget = z
  .strictObject({
    to: parsed('a host and a port, such as nms.example.org:162', (value) => {
      const endpoint = parseEndpoint(value, 162);
      return endpoint?.port ? endpoint : null;
    }).describe('The manager; port 162 if none is given'),
    version: oneOf(['1', '2c', '3']).optional().describe('If left out: 3 with a user, else 1 for v1 traps, else 2c'),
    community: text.default('public').describe('The community to send with'),
    user: credentialsSchema.optional().describe('The SNMPv3 user to send as'),
    engineId: engineId.optional().describe('The engine ID that the manager knows that user by'),
    ...filters,
  })
  .refine((value) => value.version === undefined || (value.version === '3') === (value.user !== undefined), {
    error: 'version 3 needs a user, and a user needs version 3',
    path: ['version'],
  })
  .refine((value) => !value.user || value.engineId !== undefined, {
    error: 'SNMPv3 traps need an engineId too: the one that the manager has for this user',
    path: ['user'],
  });

const commandTarget = z
  .strictObject({
    ...commandFields,
    outputOption,
    timeout: duration
      .refine((value) => value > 0 && value <= 10 * MINUTE, { error: 'expected more than 0 and at most 10m' })
      .default(30 * SECOND)
      .describe('How long one run may take'),
    concurrency: whole(1, 32).default(1).describe('How many may run at once; with 1, traps keep their order'),
    ...filters,
  })
  .check(({ value, issues }) => {
    const message = argumentsProblem(value.command);
    if (message) issues.push({ code: 'custom', message, path: ['command'], input: undefined });
  });

const fileTarget = z.strictObject({
  file: text.describe('The file to append to'),
  format: oneOf(['zabbix']).describe("The format of Zabbix's SNMPTrapperFile"),
  outputOption,
  ...filters,
});

export const forwardSettings = {
  forward: listOf(
    z.union([managerTarget, commandTarget, fileTarget], { error: 'expected one of the keys to, command and file' }),
  )
    .default([])
    .describe('Other managers, commands and files that get a copy of traps'),
};

export type ManagerTarget = z.output<typeof managerTarget>;
export type CommandTarget = z.output<typeof commandTarget>;
export type ForwardSettings = ManagerTarget | CommandTarget | z.output<typeof fileTarget>;
