import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Alert, AlertGroups, AlertPage } from '../../api/alerts/responses.ts';
import type { Activity, AlertCounts, Status } from '../../api/system/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { SEVERITIES } from '../../core/model/severity.ts';
import { ActionButtons } from '../alerts/actions.tsx';
import { AlertTable, GroupTable, type Picking } from '../alerts/table.tsx';
import { sum } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Loaded } from '../parts/basics.tsx';
import { Chart } from '../parts/chart.tsx';
import { Chips, Choice, type Choices, MIN_SEVERITIES, Pager, SearchBox, usePage } from '../parts/controls.tsx';
import { linkWith, pageLink, type Query } from '../route.ts';
import type { PageProps } from './page.ts';

type View = [name: string, title: string, filter: Query, count: (counts: AlertCounts) => number];

const status = 'firing';
const VIEWS: [View, ...View[]] = [
  ['active', 'Active', { status, silenced: false, suppressed: false }, (counts) => counts.active],
  [
    'open',
    'Unacknowledged',
    { status, silenced: false, suppressed: false, acknowledged: false },
    (counts) => sum(Object.values(counts.open)),
  ],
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
  suppressedBy: 'explained by',
  silencedBy: 'silence',
};

function Summary({ counts }: { counts: AlertCounts | undefined }): VNode {
  const { data: activity } = useResource<Activity>('/activity');
  return (
    <div class="summary-strip">
      <nav class="tiles" aria-label="Unacknowledged alerts by severity">
        {SEVERITIES.toReversed().map((severity) => (
          <a
            key={severity}
            class={counts?.open[severity] ? `tile ${severity}` : 'tile none'}
            href={pageLink('alerts', { view: 'open', severity })}
            title={`Unacknowledged ${severity} alerts`}
          >
            <strong>{counts ? grouped(counts.open[severity]) : '–'}</strong> {severity}
          </a>
        ))}
      </nav>
      <a class="card trend" href={pageLink('overview')} aria-label="The last hour; opens the overview">
        {activity && <Chart activity={activity} compact />}
      </a>
    </div>
  );
}

function NoAlerts({ status, narrowed }: { status: Status | undefined; narrowed: boolean }): VNode {
  if (status?.stats.received === 0) {
    return (
      <Empty title="No trap has come in yet">
        Send a made-up incident with <code>trapline demo</code>. If your devices should be sending,{' '}
        <code>trapline doctor</code> finds out why nothing comes.
      </Empty>
    );
  }
  if (status?.stats.processed === 0 && Object.keys(status.stats.rejected).length > 0) {
    return (
      <Empty title="Every datagram so far was rejected">
        <a href={pageLink('overview')}>See why, and who sent them</a>
      </Empty>
    );
  }
  if (!narrowed) return <Empty title="All quiet">Nothing needs attention.</Empty>;
  return (
    <Empty title="No alert matches">
      <a href={pageLink('alerts', { view: 'all' })}>Show all alerts</a>
    </Empty>
  );
}

function List({ filter, empty }: { filter: Query; empty: VNode }): VNode {
  const page = useResource<AlertPage>('/alerts', { ...filter, ...usePage() });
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
        {({ alerts }) => (total === 0 ? empty : <AlertTable alerts={alerts} picking={picking} />)}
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
  const page = useResource<AlertGroups>('/alert-groups', { by, ...filter, ...usePage() });
  return (
    <>
      <Loaded from={page}>
        {({ groups, total }) => (total === 0 ? empty : <GroupTable by={by} groups={groups} filter={filter} />)}
      </Loaded>
      {page.data && <Pager total={page.data.total} />}
    </>
  );
}

export function AlertsPage({ params, status }: PageProps): VNode {
  const { rule, device, severity, group, suppressedBy, silencedBy, text, minSeverity, by } = params;
  // A link to a rule or a device must show its alerts, whatever has become of them since.
  const wanted = params.view ?? ((rule ?? device) ? 'all' : 'active');
  const [view, , viewFilter] = VIEWS.find(([name]) => name === wanted) ?? VIEWS[0];
  const narrowing = { rule, device, severity, group, suppressedBy, silencedBy, text, minSeverity };
  const isFiltered = Object.values(narrowing).some(Boolean);
  const filter = { ...viewFilter, ...narrowing };
  const groupings: Choices = [...new Set(['rule', 'device', 'severity', ...(status?.alerts.labels ?? [])])].map(
    (name) => [name, `Group by ${name}`],
  );
  const empty = <NoAlerts status={status} narrowed={isFiltered || (view !== 'active' && view !== 'open')} />;
  return (
    <>
      <h1 class="unseen">Alerts</h1>
      <Summary counts={status?.alerts} />
      <Card>
        <div class="toolbar">
          <nav class="tabs" aria-label="Which alerts">
            {VIEWS.map(([name, title, , count]) => (
              <a key={name} href={linkWith({ view: name })} aria-current={name === view}>
                {title} {status && !isFiltered && <span class="count">{grouped(count(status.alerts))}</span>}
              </a>
            ))}
          </nav>
          <search class="filters">
            <SearchBox name="text" label="Search alerts" main />
            <Choice name="minSeverity" label="Severity" choices={MIN_SEVERITIES} />
            <Choice name="by" label="Group by" choices={[['', 'Not grouped'], ...groupings]} />
          </search>
          <Chips names={LINKED} />
        </div>
        {by ? <Groups by={by} filter={filter} empty={empty} /> : <List filter={filter} empty={empty} />}
      </Card>
    </>
  );
}
