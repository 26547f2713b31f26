import type { VNode } from 'preact';
import type { DeviceDetail } from '../../api/devices/responses.ts';
import { sortedBy } from '../../core/sorted.ts';
import { DeviceLink, Outside, Tag } from '../parts/basics.tsx';
import { useFolded } from '../parts/controls.tsx';
import { Table, useSorted } from '../parts/table.tsx';
import { itemLink } from '../route.ts';

type Port = DeviceDetail['ports'][number];

const SHOWN = 12;

const neighborsOf = ({ neighbors }: Port): string =>
  neighbors.map(({ name, address, chassisId, port }) => [name ?? address ?? chassisId, port].join(' ')).join(', ');

function Row({ port }: { port: Port }): VNode {
  const { name, alias, state, leadsTo, addresses, alerts } = port;
  return (
    <tr>
      <td class="tight">
        <Tag tone={state === 'up' ? 'good' : state === 'down' && (leadsTo || alerts.length > 0) ? 'bad' : ''}>
          {state}
        </Tag>
      </td>
      <td class="name">
        <strong>
          <Outside text={name} />
        </strong>{' '}
        {alerts.map((id) => (
          <a key={id} class="tag" href={itemLink('alerts', id)}>
            alert
          </a>
        ))}
      </td>
      <td class="text quiet">{alias && <Outside text={alias} />}</td>
      <td class="text">
        {leadsTo ? (
          <>
            <DeviceLink name={leadsTo.device} plain={false} /> <Outside text={leadsTo.port ?? ''} />{' '}
            <span class="quiet">by {leadsTo.by}</span>
          </>
        ) : (
          <Outside text={neighborsOf(port)} />
        )}
      </td>
      <td class="text quiet">{addresses.join(', ')}</td>
    </tr>
  );
}

/** Those with an alert come first, then those that lead to another device. */
export function PortTable({ ports }: Pick<DeviceDetail, 'ports'>): VNode {
  const ranked = sortedBy(ports, ({ alerts, leadsTo }) => (alerts.length > 0 ? 0 : leadsTo ? 1 : 2));
  const [all, sorting] = useSorted(ranked, {
    State: ({ state }) => state,
    Port: ({ name }) => name,
    Description: ({ alias }) => alias || undefined,
    'Leads to': (port) => port.leadsTo?.device ?? (neighborsOf(port) || undefined),
    Addresses: ({ addresses }) => addresses[0],
  });
  const [rows, unfold] = useFolded(all, SHOWN);
  return (
    <>
      <Table kind="stacked" heads={['State', 'Port', 'Description', 'Leads to', 'Addresses']} sorting={sorting}>
        {rows.map((port) => (
          <Row key={port.ifIndex} port={port} />
        ))}
      </Table>
      {unfold}
    </>
  );
}
