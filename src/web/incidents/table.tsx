import type { VNode } from 'preact';
import type { Incident } from '../../api/incidents/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { Handling } from '../alerts/table.tsx';
import { lasted } from '../format.ts';
import { DeviceLink, Outside, SeverityBadge, Tag, Time } from '../parts/basics.tsx';
import { type Sorting, Table } from '../parts/table.tsx';
import { itemLink } from '../route.ts';
import { IncidentButtons } from './actions.tsx';

export const INCIDENT_ORDERS = {
  Severity: '-severity',
  'Likeliest cause': 'summary',
  Devices: 'device',
  Alerts: '-alerts',
  Began: '-firstSeen',
};

export function IncidentFlags({ incident }: { incident: Incident }): VNode {
  const { firstSeen, resolvedAt, cutOff, acknowledged, assignee, silenced } = incident;
  if (resolvedAt) return <Tag tone="good">resolved after {lasted(firstSeen, resolvedAt)}</Tag>;
  return (
    <>
      {cutOff.length > 0 && <Tag tone="bad">{counted(cutOff.length, 'device')} cut off</Tag>}
      <Handling acknowledged={acknowledged} assignee={assignee} />
      {silenced && <Tag>silenced</Tag>}
    </>
  );
}

function Row({ incident }: { incident: Incident }): VNode {
  const { id, status, severity, summary, evidence, rule, devices, sites, alerts, acknowledged, silenced } = incident;
  return (
    <tr class={status === 'resolved' || acknowledged || silenced ? 'calm' : undefined}>
      <td class="tight">
        <SeverityBadge severity={severity} />
      </td>
      <td class="whole summary">
        <a class="row-link" href={itemLink('incidents', id)}>
          <Outside text={summary} />
        </a>
        <div class="sub">
          <Outside text={evidence.slice(0, 2).join('; ') || (rule ?? '')} />
          <IncidentFlags incident={incident} />
        </div>
      </td>
      <td class="name">
        {devices.length > 2
          ? counted(devices.length, 'device')
          : devices.map((name, at) => [at > 0 && ', ', <DeviceLink key={name} name={name} />])}
        <div class="sub roomy">{sites.length > 2 ? counted(sites.length, 'site') : sites.join(', ')}</div>
      </td>
      <td class="number" data-unit={alerts === 1 ? 'alert' : 'alerts'}>
        {grouped(alerts)}
      </td>
      <td class="number quiet last">
        <Time at={incident.firstSeen} as="ago" />
        {status === 'firing' && <IncidentButtons incident={incident} />}
      </td>
    </tr>
  );
}

export function IncidentTable({ incidents, sorting }: { incidents: Incident[]; sorting?: Sorting }): VNode {
  const heads = ['Severity', 'Likeliest cause', 'Devices', 'Alerts.number', 'Began.number'];
  return (
    <Table kind="stacked alerts" heads={heads} sorting={sorting}>
      {incidents.map((incident) => (
        <Row key={incident.id} incident={incident} />
      ))}
    </Table>
  );
}
