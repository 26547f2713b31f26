import { setTimeout as sleep } from 'node:timers/promises';
import type { Command } from 'commander';
import { loadConfigFor } from '../../config/config.ts';
import { type Endpoint, formatEndpoint, reachable } from '../../core/endpoint.ts';
import { composeTrap } from '../../mib/compose/compose.ts';
import { loadMibs } from '../../mib/load.ts';
import { Client } from '../../network/forward/client.ts';
import { INCIDENT } from '../demo/incident.ts';
import { type ConfigOptions, endpointArgument, withConfig } from '../options.ts';
import { print } from '../output.ts';

interface DemoOptions extends ConfigOptions {
  to?: Endpoint;
  community?: string;
}

/** Linux has all of 127.0.0.0/8, so there each switch gets an address of its own. */
function openSwitch(number: number, to: Endpoint): Promise<Client> {
  const from = process.platform === 'linux' && to.host.startsWith('127.') ? `127.0.0.${number}` : undefined;
  return Client.open({ to, from, timeout: 2000, retries: 1 });
}

async function demo(options: DemoOptions): Promise<void> {
  const config = loadConfigFor(options.config, [
    ...(options.to ? [] : ['listen']),
    ...(options.community ? [] : ['communities.0']),
  ]);
  const to = options.to ?? reachable(config.listen[0] ?? { host: '127.0.0.1', port: 1162 });
  const community = options.community ?? config.communities.find(({ name }) => name !== undefined)?.name ?? 'public';
  const mibs = await loadMibs({ systemPaths: [] });
  const startedAt = performance.now();
  let sent = 0;
  for (const scene of INCIDENT) {
    await sleep(Math.max(0, startedAt + scene.at * 1000 - performance.now()));
    for (const { device, name, values } of scene.traps) {
      const client = await openSwitch(device, to);
      // Informs, so that silence is noticed.
      const inform = { ...composeTrap(mibs, name, values), pdu: 'inform' } as const;
      await client.informWithCommunity(inform, community).finally(() => client.close());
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
