import type { VNode } from 'preact';
import type { Alert, AlertGroups } from '../../api/alerts/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { sum } from '../format.ts';
import { DeviceLink, Outside, SeverityBadge, Tag, Time } from '../parts/basics.tsx';
import { type Sorting, Table } from '../parts/table.tsx';
import { itemLink, linkWith, pageLink, type Query } from '../route.ts';
import { TuneButton } from '../tuning/tune-dialog.tsx';
import { ActionButtons } from './actions.tsx';

/** Who has it in hand. */
export function Handling({ acknowledged, assignee }: Pick<Alert, 'acknowledged' | 'assignee'>): VNode {
  return (
    <>
      {acknowledged && <Tag tone="good">acknowledged{acknowledged.by && ` by ${acknowledged.by}`}</Tag>}
      {assignee && <Tag tone="notable">assigned to {assignee}</Tag>}
    </>
  );
}

export function Flags({ alert }: { alert: Alert }): VNode {
  const { status, flapping, acknowledged, assignee, routine, silencedBy, suppressedBy, covers = [] } = alert;
  if (status === 'resolved') return <Tag tone="good">resolved</Tag>;
  const explained = sum(covers.map(({ alerts }) => alerts));
  return (
    <>
      {explained > 0 && <Tag tone="notable">explains {counted(explained, 'alert')}</Tag>}
      {flapping && <Tag tone="notable">flapping</Tag>}
      <Handling acknowledged={acknowledged} assignee={assignee} />
      {routine && <Tag>routine</Tag>}
      {suppressedBy && <Tag>suppressed</Tag>}
      {silencedBy && <Tag>silenced</Tag>}
    </>
  );
}

export interface Picking {
  has(alert: Alert): boolean;
  toggle(alert: Alert): void;
}

function Row({ alert, picking }: { alert: Alert; picking: Picking | undefined }): VNode {
  const { id, status, severity, summary, rule, device, labels, count, acknowledged, silencedBy, suppressedBy } = alert;
  const isCalm = status === 'resolved' || acknowledged || silencedBy || suppressedBy || alert.routine;
  return (
    <tr class={`${isCalm ? 'calm' : ''} ${picking?.has(alert) ? 'picked' : ''}`}>
      {picking && (
        <td class="pick">
          {status === 'firing' && (
            <input
              type="checkbox"
              data-key="x"
              aria-label={`Select: ${summary}`}
              checked={picking.has(alert)}
              onChange={() => picking.toggle(alert)}
            />
          )}
        </td>
      )}
      <td class="tight">
        <SeverityBadge severity={severity} />
      </td>
      <td class="whole summary">
        <a class="row-link" href={itemLink('alerts', id)}>
          <Outside text={summary} />
        </a>
        <div class="sub">
          <a class="plain" href={pageLink('alerts', { rule })}>
            {rule}
          </a>
          <Flags alert={alert} />
          {alert.routine && alert.judgement && <Outside text={alert.judgement} />}
        </div>
      </td>
      <td class="name">
        <DeviceLink name={device} />
        <div class="sub roomy">{[labels.site, labels.role].filter(Boolean).join(' · ')}</div>
      </td>
      <td class="number times">{grouped(count)}</td>
      <td class="number quiet">
        <Time at={alert.firstSeen} as="age" />
      </td>
      <td class="number quiet roomy last">
        <Time at={alert.lastSeen} as="ago" />
        {picking && status === 'firing' && (
          <ActionButtons target={{ alerts: [alert] }}>
            <TuneButton subject={alert} label={alert.routine ? 'Overrule' : 'Tune'} />
          </ActionButtons>
        )}
      </td>
    </tr>
  );
}

export const ALERT_ORDERS = {
  Severity: '-severity',
  Alert: 'summary',
  Device: 'device',
  Count: '-count',
  Age: '-firstSeen',
  'Last seen': '-lastSeen',
};

interface AlertTableProps {
  alerts: readonly Alert[];
  picking?: Picking | undefined;
  sorting?: Sorting;
}

export function AlertTable({ alerts, picking, sorting }: AlertTableProps): VNode {
  const heads = ['Severity', 'Alert', 'Device', 'Count.number', 'Age.number', 'Last seen.number'];
  return (
    <Table kind="stacked alerts" heads={picking ? ['Select.unseen', ...heads] : heads} sorting={sorting}>
      {alerts.map((alert) => (
        <Row key={alert.id} alert={alert} picking={picking} />
      ))}
    </Table>
  );
}

export const GROUP_ORDERS = {
  Worst: '-severity',
  Group: 'value',
  Alerts: '-alerts',
  Devices: '-devices',
  'Last seen': '-lastSeen',
};

interface GroupTableProps extends Pick<AlertGroups, 'groups'> {
  by: string;
  filter: Query;
  sorting: Sorting;
}

export function GroupTable({ by, groups, filter, sorting }: GroupTableProps): VNode {
  return (
    <Table
      kind="stacked alerts"
      heads={['Worst', 'Group', 'Alerts.number', 'Devices.number', 'Last seen.number']}
      sorting={sorting}
    >
      {groups.map(({ value, severity, summary, alerts, devices, lastSeen }) => {
        const group = `${by}=${value}`;
        const within = { ...filter, group: [filter.group ?? [], group].flat().map(String) };
        return (
          <tr key={value}>
            <td class="tight">
              <SeverityBadge severity={severity} />
            </td>
            <td class="whole summary">
              <a class="row-link" href={linkWith({ by: undefined, group })}>
                <Outside text={value || `no ${by}`} />
              </a>
              <div class="sub">
                <Outside text={alerts > 1 ? `${summary}, and ${grouped(alerts - 1)} more` : summary} />
              </div>
            </td>
            <td class="number" data-unit={alerts === 1 ? 'alert' : 'alerts'}>
              <strong>{grouped(alerts)}</strong>
            </td>
            <td class="number" data-unit={devices === 1 ? 'device' : 'devices'}>
              {grouped(devices)}
            </td>
            <td class="number quiet roomy last">
              <Time at={lastSeen} as="ago" />
              {filter.status !== 'resolved' && <ActionButtons target={{ filter: within, count: alerts }} />}
            </td>
          </tr>
        );
      })}
    </Table>
  );
}
