import type { VNode } from 'preact';
import type { DeviceJson, DevicePage } from '../../api/devices/responses.ts';
import { grouped } from '../../core/counted.ts';
import { compareNames } from '../../core/sorted.ts';
import { StateTag } from '../devices/state.tsx';
import { sum } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Loaded, Outside, SeverityBadge, Tag, Time } from '../parts/basics.tsx';
import { Choice, type Choices, Pager, SearchBox, Tabs, usePage } from '../parts/controls.tsx';
import { Table, usePagedSorting } from '../parts/table.tsx';
import { itemLink, type Query } from '../route.ts';
import type { PageProps } from './page.ts';

type View = [name: string, title: string, filter: Query, count: (page: DevicePage) => number];

const SILENT = ['unreachable', 'refusing', 'never-answered'];
const VIEWS: [View, ...View[]] = [
  ['all', 'All', {}, ({ states }) => sum(Object.values(states))],
  ['silent', 'Do not answer', { state: SILENT }, ({ states }) => sum(SILENT.map((state) => states[state] ?? 0))],
  ['unheard', 'Never sent a trap', { heard: false }, ({ unheard }) => unheard],
];

const HEADS = ['State', 'Device', 'Address', 'Site', 'Worst', 'Alerts.number', 'Last trap.number'];
const ORDERS = {
  State: '-state',
  Device: 'name',
  Address: 'address',
  Site: 'site',
  Worst: '-severity',
  Alerts: '-firing',
  'Last trap': '-lastTrapAt',
};

function Row({ device }: { device: DeviceJson }): VNode {
  const { name, address, site, state, problem, listed, severity, firing, routine, lastTrap, lastTrapAt } = device;
  return (
    <tr>
      <td class="tight">
        <StateTag state={state} />
      </td>
      <td class="text">
        <a class="row-link" href={itemLink('devices', name)}>
          <Outside text={name} />
        </a>{' '}
        {!listed && <Tag>not in the inventory</Tag>}
        {problem && <div class="sub roomy">{problem}</div>}
      </td>
      <td class="quiet roomy">{address}</td>
      <td class="quiet">{site}</td>
      <td class="tight">{severity && <SeverityBadge severity={severity} />}</td>
      <td class="number roomy">
        {firing > routine && grouped(firing - routine)}
        {routine > 0 && <span class="quiet"> +{grouped(routine)} routine</span>}
      </td>
      <td class="number quiet">
        <span class="roomy">{lastTrap && `${lastTrap}, `}</span>
        {lastTrapAt ? <Time at={lastTrapAt} as="ago" /> : 'no trap yet'}
      </td>
    </tr>
  );
}

export function DevicesPage({ params }: PageProps): VNode {
  const { text, site } = params;
  const [view, , filter] = VIEWS.find(([name]) => name === params.view) ?? VIEWS[0];
  const [order, sorting] = usePagedSorting(ORDERS, '-severity');
  const page = useResource<DevicePage>('/devices', { ...filter, q: text, site, ...order, ...usePage() }, 'slowly');
  const { data } = page;
  const sites: Choices = Object.keys(data?.sites ?? {})
    .sort(compareNames)
    .map((name) => [name, name]);
  const none =
    data && Object.keys(data.states).length === 0 ? (
      <Empty title="No device is known yet">
        A device shows here once it sends a trap, or is in the inventory: <code>devices</code> in the configuration.
      </Empty>
    ) : (
      <Empty title="No device matches" />
    );
  return (
    <>
      <h1 class="unseen">Devices</h1>
      <Card>
        <div class="toolbar">
          <Tabs
            label="Which devices"
            current={view}
            tabs={VIEWS.map(([name, title, , count]) => [
              name,
              title,
              data && !text && !site ? count(data) : undefined,
            ])}
          />
          <search class="filters">
            <SearchBox name="text" label="Search by name, address or label" main />
            <Choice name="site" label="Site" choices={[['', 'Every site'], ...sites]} />
          </search>
        </div>
        <Loaded from={page}>
          {({ devices, total }) =>
            total === 0 ? (
              none
            ) : (
              <Table kind="stacked" heads={HEADS} sorting={sorting}>
                {devices.map((device) => (
                  <Row key={device.name} device={device} />
                ))}
              </Table>
            )
          }
        </Loaded>
        {data && <Pager total={data.total} />}
      </Card>
    </>
  );
}
