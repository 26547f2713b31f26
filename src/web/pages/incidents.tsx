import type { VNode } from 'preact';
import type { IncidentCounts, IncidentPage } from '../../api/incidents/responses.ts';
import { counted } from '../../core/counted.ts';
import { sum } from '../format.ts';
import { INCIDENT_ORDERS, IncidentTable } from '../incidents/table.tsx';
import { useResource } from '../live.ts';
import { Card, Loaded } from '../parts/basics.tsx';
import { Chips, Choice, MIN_SEVERITIES, Pager, SearchBox, Tabs, usePage } from '../parts/controls.tsx';
import { NoneListed, Summary } from '../parts/summary.tsx';
import { usePagedSorting } from '../parts/table.tsx';
import { me, myName } from '../people/me.tsx';
import { pageLink, type Query } from '../route.ts';
import { useShared } from '../shared.ts';
import type { PageProps } from './page.ts';

type View = [name: string, title: string, filter: Query, count?: (counts: IncidentCounts) => number];

function views(assignee: string | undefined): [View, ...View[]] {
  const status = 'firing';
  const mine: View[] = assignee ? [['mine', 'Mine', { status, assignee }]] : [];
  return [
    ['active', 'Active', { status, silenced: false }, ({ active }) => active],
    [
      'open',
      'Unacknowledged',
      { status, silenced: false, acknowledged: false },
      ({ open }) => sum(Object.values(open)),
    ],
    ...mine,
    ['silenced', 'Silenced', { status, silenced: true }, ({ silenced }) => silenced],
    ['resolved', 'Resolved', { status: 'resolved' }, ({ resolved }) => resolved],
    ['all', 'All', {}, ({ active, silenced, resolved }) => active + silenced + resolved],
  ];
}

export function IncidentsPage({ params, status, incidents: counts }: PageProps): VNode {
  const { rule, device, severity, text, minSeverity } = params;
  const all = views(useShared(me)?.name ?? myName());
  const wanted = params.view ?? ((rule ?? device) ? 'all' : 'active');
  const [view, , viewFilter] = all.find(([name]) => name === wanted) ?? all[0];
  const narrowing = { rule, device, severity, text, minSeverity };
  const isFiltered = Object.values(narrowing).some(Boolean);
  const [order, sorting] = usePagedSorting(INCIDENT_ORDERS);
  const page = useResource<IncidentPage>('/incidents', { ...viewFilter, ...narrowing, ...order, ...usePage() });
  const routine = status?.alerts.routine ?? 0;
  return (
    <>
      <h1 class="unseen">Incidents</h1>
      <Summary of="incidents" open={counts?.open} />
      <Card>
        <div class="toolbar">
          <Tabs
            label="Which incidents"
            current={view}
            tabs={all.map(([name, title, , count]) => [
              name,
              title,
              counts && !isFiltered ? count?.(counts) : undefined,
            ])}
          />
          <search class="filters">
            <SearchBox name="text" label="Search incidents" main />
            <Choice name="minSeverity" label="Severity" choices={MIN_SEVERITIES} />
          </search>
          <Chips names={{ rule: 'rule', device: 'device', severity: 'severity' }} />
        </div>
        <Loaded from={page}>
          {({ incidents, total }) =>
            total > 0 ? (
              <IncidentTable incidents={incidents} sorting={sorting} />
            ) : (
              <NoneListed
                of="incidents"
                status={status}
                narrowed={isFiltered || (view !== 'active' && view !== 'open')}
              />
            )
          }
        </Loaded>
        {page.data && <Pager total={page.data.total} />}
        {routine > 0 && (
          <p class="footnote">
            Not worth a message:{' '}
            <a href={pageLink('alerts', { view: 'routine' })}>{counted(routine, 'routine alert')}</a>
          </p>
        )}
      </Card>
    </>
  );
}
