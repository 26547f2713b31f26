import { createHash } from 'node:crypto';
import { isIP, isIPv4 } from 'node:net';
import { hostname, uptime } from 'node:os';
import { type Command, InvalidArgumentError, Option } from 'commander';
import { type Config, loadConfigFor } from '../../config/config.ts';
import { SECOND } from '../../core/duration.ts';
import { type Endpoint, formatEndpoint, reachable } from '../../core/endpoint.ts';
import { formatPath, validate } from '../../core/input/schema-problems.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError } from '../../core/problem.ts';
import { composeTrap } from '../../mib/compose/compose.ts';
import { Client } from '../../network/forward/client.ts';
import { encodeCommunityMessage } from '../../snmp/encode.ts';
import { type Credentials, credentialsSchema } from '../../snmp/settings.ts';
import type { SnmpVersion, Trap } from '../../snmp/trap.ts';
import { ENGINE_ID_PREFIX, parseEngineId } from '../../snmp/usm/names.ts';
import { UserSender, wallClock } from '../../snmp/usm/sender.ts';
import { mibsFor } from '../mibs-for.ts';
import { countArgument, durationArgument, endpointArgument, type MibOptions, withMibs } from '../options.ts';
import { print } from '../output.ts';

interface Options extends MibOptions {
  to?: Endpoint;
  from?: string;
  snmpVersion?: SnmpVersion;
  inform?: boolean;
  community?: string;
  agentAddress?: string;
  user?: string;
  authProtocol: string;
  authPassphrase?: string;
  privProtocol: string;
  privPassphrase?: string;
  engineId?: string;
  timeout: number;
  retries: number;
  hex?: boolean;
}

const EXAMPLES = `
Examples:
  trapline send linkDown ifIndex=3 ifAdminStatus=up ifOperStatus=down
  trapline send coldStart --inform --to nms.example.org --config trapline.yaml --user noc
  trapline send 1.3.6.1.4.1.32473.0.1 "1.3.6.1.4.1.32473.1.0=Counter32: 7"`;

export function register(command: Command): void {
  const secret = (flags: string, about: string, variable: string): Option => new Option(flags, about).env(variable);
  withMibs(command)
    .argument('<trap>', 'a notification: its name, MODULE::name or an OID')
    .argument('[values...]', 'name=value or name.instance=value; an index gives its instance to the other objects')
    .option('--to <host:port>', 'the receiver (default: the first "listen" address)', endpointArgument)
    .option('--from <address>', 'the local address to send from', checked(isIP, 'an IP address'))
    .addOption(
      new Option('-v, --snmp-version <version>', '3 with --user, else 2c by default').choices(['1', '2c', '3']),
    )
    .option('--inform', 'send an inform, and wait for its answer')
    .addOption(secret('--community <text>', 'by default the first of "communities"', 'TRAPLINE_COMMUNITY'))
    .option('--agent-address <address>', 'the agent-addr of a v1 trap', checked(isIPv4, 'an IPv4 address'))
    .option('--user <name>', 'an SNMPv3 user: from --config, or with the passphrases below')
    .option('--auth-protocol <name>', 'md5, sha, sha224, sha256, sha384 or sha512', 'sha256')
    .addOption(secret('--auth-passphrase <text>', 'authenticate', 'TRAPLINE_AUTH_PASSPHRASE'))
    .option('--priv-protocol <name>', 'des, aes128, aes192, aes256, aes192c or aes256c', 'aes128')
    .addOption(secret('--priv-passphrase <text>', 'encrypt', 'TRAPLINE_PRIV_PASSPHRASE'))
    .option('--engine-id <hex>', 'the engine ID of a v3 trap', checked(parseEngineId, '5 to 32 bytes in hex'))
    .addOption(
      new Option('--timeout <duration>', 'the wait for an answer').argParser(durationArgument).default(SECOND, '1s'),
    )
    .option('--retries <count>', 'how often to repeat an unanswered inform', countArgument, 3)
    .option('--hex', 'print the datagram and send nothing')
    .addHelpText('after', EXAMPLES)
    .action((name: string, pairs: string[], options: Options) => {
      const conflict = conflictIn(options, pairs);
      if (conflict) command.error(`error: ${conflict}`);
      return send(name, pairs, options);
    });
}

function checked(isValid: (value: string) => unknown, expected: string): (value: string) => string {
  return (value) => {
    if (!isValid(value)) throw new InvalidArgumentError(`Expected ${expected}.`);
    return value;
  };
}

function conflictIn({ snmpVersion, user, inform, hex, agentAddress }: Options, pairs: string[]): string | undefined {
  const loose = pairs.find((pair) => pair.indexOf('=') < 1);
  if (loose !== undefined) return `expected name=value, not "${loose}"`;
  const names = pairs.map((pair) => pair.slice(0, pair.indexOf('=')));
  const repeated = names.find((name, at) => names.indexOf(name) < at);
  if (repeated) return `${repeated} is given twice; for two rows of a table, add the instances: ${repeated}.1=…`;
  if (snmpVersion && (snmpVersion === '3') !== (user !== undefined)) return 'version 3 and --user go together';
  if (snmpVersion === '1' && inform) return 'SNMPv1 has no informs';
  if (snmpVersion !== '1' && agentAddress) return '--agent-address needs -v 1';
  return hex && inform && user ? "a v3 inform needs the receiver's engine ID, so it has no --hex" : undefined;
}

function settingsUsed({ to, user, community, authPassphrase }: Options): string[] {
  const login = user === undefined ? !community && 'communities.0' : !authPassphrase && 'users';
  return ['mibs', !to && 'listen', login].filter((setting) => setting !== false);
}

async function send(name: string, pairs: string[], options: Options): Promise<void> {
  const config = loadConfigFor(options.config, settingsUsed(options));
  const user = options.user === undefined ? undefined : credentialsFor(options.user, options, config);
  const values = pairs.map((pair) => [pair.slice(0, pair.indexOf('=')), pair.slice(pair.indexOf('=') + 1)]);
  const composed = composeTrap(await mibsFor(config, options), name, Object.fromEntries(values));
  const trap: Trap = {
    ...composed,
    version: user ? '3' : (options.snmpVersion ?? '2c'),
    pdu: options.inform ? 'inform' : 'trap',
    uptime: composed.uptime ?? Math.floor(uptime() * 100) % 2 ** 32,
    agentAddress: options.agentAddress ?? options.from,
  };
  const community = options.community ?? config.communities.find(({ name }) => name !== undefined)?.name ?? 'public';
  const engineId = parseEngineId(options.engineId ?? '') ?? user?.engineIds?.[0] ?? hostEngineId();
  const encode = (): Buffer =>
    user
      ? new UserSender(user, Buffer.from(engineId, 'hex')).encode(trap, wallClock(Date.now()))
      : encodeCommunityMessage(trap, community);
  if (options.hex) return print(encode().toString('hex'));

  const to = options.to ?? firstListener(config);
  const client = await Client.open({ ...options, to });
  try {
    if (!options.inform) await client.send(encode());
    else await (user ? client.informAsUser(trap, user) : client.informWithCommunity(trap, community));
  } finally {
    client.close();
  }
  const outcome = options.inform ? ', which answered' : user ? `, from engine 0x${engineId}` : '';
  await print(`Sent ${name} as a v${trap.version} ${trap.pdu} to ${formatEndpoint(to)}${outcome}.`);
}

function firstListener({ listen: [first] }: Config): Endpoint {
  if (!first?.port) throw new InputError('"listen" names no port to send to; give --to');
  return reachable(first);
}

function credentialsFor(name: string, options: Options, config: Config): Credentials & { engineIds?: string[] } {
  const { authPassphrase, privPassphrase } = options;
  if (authPassphrase === undefined && privPassphrase === undefined && config.users.length > 0) {
    const configured = config.users.find((user) => user.name === name);
    if (configured) return configured;
    const names = config.users.map((user) => user.name);
    throw new InputError({ file: config.file, message: `there is no user "${name}"${didYouMean(name, names)}` });
  }
  const result = validate(credentialsSchema, {
    name,
    auth: authPassphrase === undefined ? undefined : { protocol: options.authProtocol, passphrase: authPassphrase },
    priv: privPassphrase === undefined ? undefined : { protocol: options.privProtocol, passphrase: privPassphrase },
  });
  if ('value' in result) return result.value;
  throw new InputError(result.problems.map(({ path, message }) => ({ message: `${formatPath(path)}: ${message}` })));
}

/** The same at every run, so that a receiver can be told of it. */
function hostEngineId(): string {
  return ENGINE_ID_PREFIX + createHash('sha256').update(hostname()).digest('hex').slice(0, 16);
}
