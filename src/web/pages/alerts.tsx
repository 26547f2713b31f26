import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Alert, AlertGroups, AlertPage } from '../../api/alerts/responses.ts';
import type { AlertCounts } from '../../api/system/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { ActionButtons } from '../alerts/actions.tsx';
import { ALERT_ORDERS, AlertTable, GROUP_ORDERS, GroupTable, type Picking } from '../alerts/table.tsx';
import { sum } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, Loaded } from '../parts/basics.tsx';
import { Chips, Choice, type Choices, MIN_SEVERITIES, Pager, SearchBox, Tabs, usePage } from '../parts/controls.tsx';
import { NoneListed, Summary } from '../parts/summary.tsx';
import { usePagedSorting } from '../parts/table.tsx';
import { useMay } from '../people/me.tsx';
import type { Query } from '../route.ts';
import type { PageProps } from './page.ts';

type View = [name: string, title: string, filter: Query, count: (counts: AlertCounts) => number];

const status = 'firing';
const active = { status, silenced: false, suppressed: false, routine: false };
const VIEWS: [View, ...View[]] = [
  ['active', 'Active', active, (counts) => counts.active],
  ['open', 'Unacknowledged', { ...active, acknowledged: false }, (counts) => sum(Object.values(counts.open))],
  ['routine', 'Routine', { status, routine: true }, (counts) => counts.routine],
  ['suppressed', 'Suppressed', { status, suppressed: true }, (counts) => counts.suppressed],
  ['silenced', 'Silenced', { status, silenced: true }, (counts) => counts.silenced],
  ['resolved', 'Resolved', { status: 'resolved' }, (counts) => counts.resolved],
  ['all', 'All', {}, (counts) => counts.firing + counts.resolved],
];

const LINKED = {
  rule: 'rule',
  device: 'device',
  severity: 'severity',
  group: 'group',
  incident: 'incident',
  suppressedBy: 'explained by',
  silencedBy: 'silence',
};

function List({ filter, empty }: { filter: Query; empty: VNode }): VNode {
  const [order, sorting] = usePagedSorting(ALERT_ORDERS);
  const mayChange = useMay();
  const page = useResource<AlertPage>('/alerts', { ...filter, ...order, ...usePage() });
  // A choice holds for the filter that it was made under.
  const scope = JSON.stringify(filter);
  const [choice, setChoice] = useState<{ scope: string; ids: Map<string, Alert> | 'all' }>();
  const picked = choice?.scope === scope ? choice.ids : new Map<string, Alert>();
  const shown = page.data?.alerts.filter((alert) => alert.status === 'firing') ?? [];
  const total = page.data?.total ?? 0;
  const picking: Picking = {
    has: (alert) => (picked === 'all' ? alert.status === 'firing' : picked.has(alert.id)),
    toggle(alert) {
      const ids = new Map(picked === 'all' ? shown.map((one) => [one.id, one]) : picked);
      if (!ids.delete(alert.id)) ids.set(alert.id, alert);
      setChoice({ scope, ids });
    },
  };
  const clear = (): void => setChoice(undefined);
  const count = picked === 'all' ? total : picked.size;
  return (
    <>
      <Loaded from={page}>
        {({ alerts }) =>
          total === 0 ? (
            empty
          ) : (
            <AlertTable alerts={alerts} picking={mayChange ? picking : undefined} sorting={sorting} />
          )
        }
      </Loaded>
      {page.data && <Pager total={total} />}
      {count > 0 && (
        <section class="selection" aria-label="Selection">
          <strong>{counted(count, 'alert')}</strong>
          <ActionButtons
            target={picked === 'all' ? { filter, count } : { alerts: [...picked.values()] }}
            onDone={clear}
          />
          {count < total && (
            <button type="button" class="link" onClick={() => setChoice({ scope, ids: 'all' })}>
              Select all {grouped(total)}
            </button>
          )}
          <button type="button" class="link" onClick={clear}>
            Clear
          </button>
        </section>
      )}
    </>
  );
}

function Groups({ by, filter, empty }: { by: string; filter: Query; empty: VNode }): VNode {
  const [order, sorting] = usePagedSorting(GROUP_ORDERS);
  const page = useResource<AlertGroups>('/alert-groups', { by, ...filter, ...order, ...usePage() });
  return (
    <>
      <Loaded from={page}>
        {({ groups, total }) =>
          total === 0 ? empty : <GroupTable by={by} groups={groups} filter={filter} sorting={sorting} />
        }
      </Loaded>
      {page.data && <Pager total={page.data.total} />}
    </>
  );
}

export function AlertsPage({ params, status }: PageProps): VNode {
  const { rule, device, severity, group, incident, suppressedBy, silencedBy, text, minSeverity, by } = params;
  // A link to a rule or a device must show its alerts, whatever has become of them since.
  const wanted = params.view ?? ((rule ?? device ?? incident) ? 'all' : 'active');
  const [view, , viewFilter] = VIEWS.find(([name]) => name === wanted) ?? VIEWS[0];
  const narrowing = { rule, device, severity, group, incident, suppressedBy, silencedBy, text, minSeverity };
  const isFiltered = Object.values(narrowing).some(Boolean);
  const filter = { ...viewFilter, ...narrowing };
  const groupings: Choices = [...new Set(['rule', 'device', 'severity', ...(status?.alerts.labels ?? [])])].map(
    (name) => [name, `Group by ${name}`],
  );
  const empty = (
    <NoneListed of="alerts" status={status} narrowed={isFiltered || (view !== 'active' && view !== 'open')} />
  );
  return (
    <>
      <h1 class="unseen">Alerts</h1>
      <Summary of="alerts" open={status?.alerts.open} />
      <Card>
        <div class="toolbar">
          <Tabs
            label="Which alerts"
            current={view}
            tabs={VIEWS.map(([name, title, , count]) => [
              name,
              title,
              status && !isFiltered ? count(status.alerts) : undefined,
            ])}
          />
          <search class="filters">
            <SearchBox name="text" label="Search alerts" main />
            <Choice name="minSeverity" label="Severity" choices={MIN_SEVERITIES} />
            <Choice name="by" label="Group by" choices={[['', 'Not grouped'], ...groupings]} />
          </search>
          <Chips names={LINKED} />
          {view === 'routine' && (
            <p class="hint">People get no message about these. Each says why; open one to overrule that.</p>
          )}
        </div>
        {by ? <Groups by={by} filter={filter} empty={empty} /> : <List filter={filter} empty={empty} />}
      </Card>
    </>
  );
}
