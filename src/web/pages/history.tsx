import type { VNode } from 'preact';
import type { DevicePage } from '../../api/devices/responses.ts';
import type { EpisodePage, PastIncidentPage } from '../../api/history/responses.ts';
import { download } from '../api.ts';
import { Actions } from '../history/actions.tsx';
import { EPISODE_ORDERS, EpisodeTable } from '../history/episodes.tsx';
import { PastIncidents } from '../history/incident-list.tsx';
import { boundsOf, periodChoices } from '../history/period.ts';
import { useResource } from '../live.ts';
import { Card, complain, Empty, Loaded } from '../parts/basics.tsx';
import { Chips, Choice, MIN_SEVERITIES, Pager, SearchBox, Tabs, TimeBox, usePage } from '../parts/controls.tsx';
import { usePagedSorting } from '../parts/table.tsx';
import { linkWith, type Query } from '../route.ts';
import type { PageProps } from './page.ts';

const SUGGESTED = 20;

const LISTED_INCIDENTS = 500;

const VIEWS: [view: string, title: string][] = [
  ['all', 'All alerts'],
  ['incidents', 'Incidents'],
  ['important', 'Not routine'],
  ['routine', 'Routine'],
];

function Episodes({ filter, none }: { filter: Query; none: VNode }): VNode {
  const [order, sorting] = usePagedSorting(EPISODE_ORDERS);
  const page = useResource<EpisodePage>('/history', { ...filter, ...order, ...usePage() }, false);
  return (
    <>
      {page.data?.behind && <Empty>The latest changes are not in history yet.</Empty>}
      <Loaded from={page}>
        {({ episodes, total }) => (total > 0 ? <EpisodeTable episodes={episodes} sorting={sorting} /> : none)}
      </Loaded>
      {page.data && <Pager total={page.data.total} />}
    </>
  );
}

function Incidents({ filter, none }: { filter: Query; none: VNode }): VNode {
  const page = useResource<PastIncidentPage>('/history/incidents', { ...filter, limit: LISTED_INCIDENTS }, false);
  return <Loaded from={page}>{(found) => (found.total > 0 ? <PastIncidents {...found} /> : none)}</Loaded>;
}

export function HistoryPage({ params }: PageProps): VNode {
  const { text, minSeverity, rule, alert, period, view = 'all' } = params;
  const device = params.device?.trim();
  const shared = { ...boundsOf(params), device, text, alert };
  // On a device, a fault that began the day before and went on is part of what happened that day.
  const when = device && shared.until ? 'firing' : undefined;
  const ofIncidents = { ...boundsOf(params), device, text, minSeverity, when };
  const routine = view === 'routine' || view === 'important' ? view === 'routine' : undefined;
  const filter = { ...ofIncidents, routine, rule, alert };
  const known = useResource<DevicePage>('/devices', { q: device, limit: SUGGESTED }, false).data?.devices ?? [];
  const others = known.filter(({ name }) => device && name.toLowerCase() !== device.toLowerCase());
  const none = (
    <Empty title="Nothing matches in this time">
      {others.length > 0 && others.length === known.length ? (
        <>
          A device goes by its whole name, or with <code>*</code> for any text:{' '}
          {others.slice(0, 5).map(({ name }, at) => [
            at > 0 && ', ',
            <a key={name} href={linkWith({ device: name })}>
              {name}
            </a>,
          ])}
        </>
      ) : (
        period !== 'all' && <a href={linkWith({ period: 'all' })}>Search all that is kept</a>
      )}
    </Empty>
  );
  return (
    <>
      <header class="heading">
        <h1>History</h1>
        <button
          type="button"
          title="Every alert that matches, for a spreadsheet"
          onClick={() => download('/history/export', filter, 'history.csv').catch(complain)}
        >
          Export CSV
        </button>
      </header>
      <div class="columns">
        <div>
          <Card>
            <div class="toolbar">
              <search class="filters full">
                <SearchBox name="device" label="Device" list="devices" />
                <Choice name="period" label="When" choices={periodChoices()} />
                {period === 'between' && [<TimeBox name="from" label="From" />, <TimeBox name="until" label="Until" />]}
                <SearchBox name="text" label="Search alerts and notes" main />
                <Choice name="minSeverity" label="Severity" choices={MIN_SEVERITIES} />
                <datalist id="devices">
                  {known.map(({ name }) => (
                    <option key={name} value={name} />
                  ))}
                </datalist>
              </search>
              <Tabs label="What to list" current={view} tabs={VIEWS} />
              {view !== 'incidents' && <Chips names={{ rule: 'rule', alert: 'alert' }} />}
            </div>
            {view === 'incidents' ? (
              <Incidents filter={ofIncidents} none={none} />
            ) : (
              <Episodes filter={filter} none={none} />
            )}
          </Card>
        </div>
        <div>{!rule && <Actions filter={shared} />}</div>
      </div>
    </>
  );
}
