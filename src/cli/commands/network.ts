import type { Command } from 'commander';
import type { DeviceDetail, DeviceJson } from '../../api/devices/responses.ts';
import type { Style } from '../../core/colour.ts';
import { InputError } from '../../core/problem.ts';
import { connect, type ServerOptions, withServer } from '../client.ts';
import { age, type Cell, columns } from '../columns.ts';
import { withJson } from '../options.ts';
import { print } from '../output.ts';

type Options = ServerOptions & { json?: boolean };

const STYLES: Partial<Record<string, Style>> = {
  answering: 'green',
  up: 'green',
  unreachable: 'red',
  down: 'red',
  refusing: 'yellow',
  'never-answered': 'yellow',
};

const stateCell = (state: string): Cell => [state, STYLES[state] ?? 'dim'];

export function register(command: Command): void {
  withJson(withServer(command.command('devices', { isDefault: true })))
    .description('list the devices, with whether they answer polls and when they last sent a trap')
    .action(listDevices);
  withJson(withServer(command.command('show')))
    .description("list a device's ports, and where each leads")
    .argument('<device>', 'its name or address')
    .action(showDevice);
  withServer(command.command('export'))
    .description('print all that polls have learned, for `replay --network`')
    .action(exportNetwork);
}

async function listDevices(options: Options): Promise<void> {
  const { devices } = await connect(options).get<{ devices: DeviceJson[] }>('/devices', { limit: 1_000_000 });
  if (options.json) {
    for (const device of devices) await print(JSON.stringify(device));
    return;
  }
  if (devices.length === 0) return print('No device is listed, and none has sent a trap.');
  const rows = devices.map(({ name, address, state, lastTrapAt, firing, problem = '' }): Cell[] => [
    name,
    address,
    stateCell(state),
    lastTrapAt ? `${age(lastTrapAt)} ago` : 'never',
    String(firing),
    problem,
  ]);
  await print(columns(rows, ['DEVICE', 'ADDRESS', 'STATE', 'LAST TRAP', 'FIRING', '']).join('\n'));
}

async function showDevice(name: string, options: Options): Promise<void> {
  const device = await connect(options).get<DeviceDetail>(`/devices/${encodeURIComponent(name)}`);
  if (options.json) return print(JSON.stringify(device));
  const rows = device.ports.map(({ ifIndex, name: port, state, leadsTo, neighbors, addresses, alias }): Cell[] => [
    String(ifIndex),
    port,
    stateCell(state),
    leadsTo
      ? `${leadsTo.device} ${leadsTo.port ?? ''} (${leadsTo.by})`
      : neighbors.map((neighbor) => neighbor.name ?? 'an end station').join(', '),
    addresses.join(' '),
    alias ?? '',
  ]);
  const head = columns([[device.name, device.address, stateCell(device.state), device.problem ?? '']]);
  const table = columns(rows, ['IFINDEX', 'PORT', 'STATE', 'LEADS TO', 'ADDRESSES', 'ALIAS']);
  await print([...head, '', ...(rows.length > 0 ? table : ['No poll has read its ports.'])].join('\n'));
}

/** A device a line, so that two exports can be compared. */
async function exportNetwork(options: Options): Promise<void> {
  const { devices } = await connect(options).get<{ devices: unknown[] }>('/network/export');
  if (devices.length === 0) throw new InputError('no device has been read yet; `trapline network devices` says why');
  await print(`{"devices":[\n${devices.map((device) => JSON.stringify(device)).join(',\n')}\n]}`);
}
