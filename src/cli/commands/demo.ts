import { createSocket, type Socket } from 'node:dgram';
import { once } from 'node:events';
import { isIP } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { type Command, InvalidArgumentError } from 'commander';
import { loadConfig } from '../../config/config.ts';
import { type Endpoint, formatEndpoint, parseEndpoint, reachable } from '../../core/endpoint.ts';
import { errorMessage, InputError } from '../../core/problem.ts';
import { INCIDENT } from '../../demo/incident.ts';
import { composeTrap } from '../../mib/compose.ts';
import { loadMibs } from '../../mib/load.ts';
import { encodeCommunityMessage } from '../../snmp/encode.ts';
import { type ConfigOptions, withConfig } from '../options.ts';
import { print } from '../output.ts';

const ANSWER_MS = 3000;

interface DemoOptions extends ConfigOptions {
  to?: Endpoint;
  community?: string;
}

function endpointArgument(value: string): Endpoint {
  const endpoint = parseEndpoint(value, 162);
  if (!endpoint?.port) throw new InvalidArgumentError('Expected a host and a port, such as 127.0.0.1:1162.');
  return endpoint;
}

/** Linux has all of 127.0.0.0/8, so there each switch gets an address of its own. */
async function openSwitch(number: number, to: Endpoint): Promise<Socket> {
  const socket = createSocket(isIP(to.host) === 6 ? 'udp6' : 'udp4').unref();
  const own = process.platform === 'linux' && to.host.startsWith('127.') ? `127.0.0.${number}` : undefined;
  await once(socket.bind(0, own), 'listening');
  return socket;
}

async function demo(options: DemoOptions): Promise<void> {
  const config = loadConfig(options.config);
  const to = options.to ?? reachable(config.listen[0] ?? { host: '127.0.0.1', port: 1162 });
  const community = options.community ?? config.communities[0]?.name ?? 'public';
  const mibs = await loadMibs({ systemPaths: [] });
  const switches = new Map<number, Socket>();
  const startedAt = performance.now();
  let sent = 0;
  for (const scene of INCIDENT) {
    await sleep(startedAt + scene.at * 1000 - performance.now());
    for (const { device, name, values } of scene.traps) {
      const socket = switches.get(device) ?? (await openSwitch(device, to));
      switches.set(device, socket);
      // Informs, so that silence is noticed.
      const inform = encodeCommunityMessage({ ...composeTrap(mibs, name, values), pdu: 'inform' }, community);
      socket.ref().send(inform, to.port, to.host);
      try {
        await once(socket, 'message', { signal: AbortSignal.timeout(ANSWER_MS) });
      } catch (error) {
        const cause = error instanceof Error && error.name === 'AbortError' ? 'no answer' : errorMessage(error);
        throw new InputError(
          `${cause} from ${formatEndpoint(to)}. Is \`trapline serve\` running there, with this community?`,
        );
      } finally {
        socket.unref();
      }
      sent++;
    }
    await print(`${scene.story} (${scene.traps.length} traps)`);
  }
  await print(`${formatEndpoint(to)} took all ${sent}. See its messages, or its console.`);
}

export function register(command: Command): void {
  withConfig(command)
    .option('--to <host:port>', 'the receiver (default: the first "listen" address)', endpointArgument)
    .option('--community <name>', 'the community (default: the first one configured)')
    .action(demo);
}
