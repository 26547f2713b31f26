import type { ComponentChildren, VNode } from 'preact';
import type { PastIncident } from '../../api/history/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { severityRank } from '../../core/model/severity.ts';
import { Handling } from '../alerts/table.tsx';
import { dayAndMinute, lasted } from '../format.ts';
import { Empty, Outside, SeverityBadge, Tag } from '../parts/basics.tsx';
import { useFolded } from '../parts/controls.tsx';
import { Table, useSorted } from '../parts/table.tsx';
import { itemLink } from '../route.ts';

const SHOWN = 25;

type Listed = Pick<PastIncident, 'id' | 'severity' | 'summary' | 'firedAt'>;

interface ListProps<Row> {
  rows: Row[];
  total: number;
  lastHead: string;
  below(row: Row): ComponentChildren;
  last(row: Row): ComponentChildren;
}

export function IncidentList<Row extends Listed>({ rows, total, lastHead, below, last }: ListProps<Row>): VNode {
  const [all, sorting] = useSorted(rows, {
    '-Severity': ({ severity }) => severityRank(severity),
    Incident: ({ summary }) => summary,
    '-Began': ({ firedAt }) => firedAt,
  });
  const [shown, unfold] = useFolded(all, SHOWN);
  if (total === 0) return <Empty>None.</Empty>;
  return (
    <>
      <Table kind="stacked alerts" heads={['Severity', 'Incident', 'Began', lastHead]} sorting={sorting}>
        {shown.map((row) => (
          <tr key={row.id}>
            <td class="tight">
              <SeverityBadge severity={row.severity} />
            </td>
            <td class="whole summary">
              <a class="row-link" href={itemLink('incidents', row.id, { past: true })}>
                <Outside text={row.summary} />
              </a>
              {below(row)}
            </td>
            <td class="tight quiet">{dayAndMinute(row.firedAt)}</td>
            <td class="number quiet buttons">{last(row)}</td>
          </tr>
        ))}
      </Table>
      {unfold ?? (total > rows.length && <Empty>These are the first of {grouped(total)}.</Empty>)}
    </>
  );
}

export function PastIncidents({ incidents, total }: { incidents: PastIncident[]; total: number }): VNode {
  return (
    <IncidentList
      rows={incidents}
      total={total}
      lastHead="Lasted.number"
      below={({ alerts, assignee }) => (
        <div class="sub">
          {alerts > 1 && counted(alerts, 'alert')} <Handling assignee={assignee} />
        </div>
      )}
      last={({ firedAt, resolvedAt }) => (resolvedAt ? lasted(firedAt, resolvedAt) : <Tag tone="bad">firing</Tag>)}
    />
  );
}
