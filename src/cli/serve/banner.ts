import type { LoadedConfig } from '../../config/loaded-config.ts';
import { type Endpoint, formatEndpoint, localUrl, reachable } from '../../core/endpoint.ts';
import type { Role } from '../../pipeline/format/roles.ts';

export interface Started {
  loaded: LoadedConfig;
  roles: readonly Role[];
  udp: Endpoint[];
  http: Endpoint;
  redis: string;
  engineId: string | undefined;
}

/** What a person needs to see at the start: where Trapline listens, and how to send it a first trap. */
export function banner({ loaded, roles, udp, http, redis, engineId }: Started): string[] {
  const { config, mibs, rules, channels } = loaded;
  const rows: [string, string | undefined | false][] = [
    ['traps', udp.length > 0 && `listening on UDP ${udp.map(formatEndpoint).join(', ')}`],
    ['SNMPv3', engineId && config.users.length > 0 && `engine ID 0x${engineId}`],
    [roles.includes('api') ? 'console' : 'health', `${localUrl({ ...config.http, listen: http })}/`],
    ['loaded', `${mibs.loadedModules().length} MIB modules, ${[...rules.ids].length} rules`],
    ['channels', channels.all.map(({ name }) => name).join(', ')],
    ['state', config.redis ? redis : `${redis}, in ${config.data}`],
  ];
  const lines = rows.flatMap(([name, value]) => (value ? [`  ${name.padEnd(9)}${value}`] : []));
  return [`Trapline is ready (${roles.join(', ')})`, ...lines, ...(udp[0] ? firstTrap(loaded, reachable(udp[0])) : [])];
}

function firstTrap({ config }: LoadedConfig, to: Endpoint): string[] {
  // A community that the user chose is a secret.
  const community = config.file === undefined ? 'public' : 'COMMUNITY';
  const target = `${to.host.includes(':') ? 'udp6:' : ''}${formatEndpoint(to)}`;
  const trapline = process.env.npm_lifecycle_event === 'start' ? 'npx trapline' : 'trapline';
  return [
    'Send a first trap from another terminal with either of:',
    `  ${trapline} demo${config.file === undefined ? '' : ` --config ${JSON.stringify(config.file)}`}`,
    `  snmptrap -v2c -c ${community} ${target} '' 1.3.6.1.6.3.1.1.5.3 1.3.6.1.2.1.2.2.1.1.3 i 3`,
  ];
}
