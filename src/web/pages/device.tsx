import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { SilencePage } from '../../api/alerts/responses.ts';
import type { DeviceDetail, NetworkMap } from '../../api/devices/responses.ts';
import type { EpisodePage } from '../../api/history/responses.ts';
import type { IncidentPage } from '../../api/incidents/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { messageOf } from '../api.ts';
import { PortTable } from '../devices/ports.tsx';
import { StateTag } from '../devices/state.tsx';
import { Actions } from '../history/actions.tsx';
import { EpisodeTable } from '../history/episodes.tsx';
import { IncidentTable } from '../incidents/table.tsx';
import { useResource } from '../live.ts';
import { SilenceDialog } from '../maintenance/silence-dialog.tsx';
import { SilenceTable } from '../maintenance/table.tsx';
import { Drawing } from '../map/drawing.tsx';
import { Graph } from '../map/graph.ts';
import {
  Card,
  DeviceLink,
  Empty,
  Facts,
  Loaded,
  Missing,
  Outside,
  pairs,
  SeverityBadge,
  Time,
} from '../parts/basics.tsx';
import { DialogButton } from '../parts/dialog.tsx';
import { pageLink } from '../route.ts';
import type { ItemProps } from './page.ts';

const LISTED = 10;
const MONTH = '30d';

interface About {
  device: DeviceDetail;
}

function Incidents({ device: { name } }: About): VNode | null {
  const { data } = useResource<IncidentPage>('/incidents', { status: 'firing', device: name, limit: LISTED });
  if (!data?.total) return null;
  const all = <a href={pageLink('incidents', { view: 'all', device: name })}>Show all {grouped(data.total)}</a>;
  return (
    <Card title="Broken now" aside={data.total > LISTED && all}>
      <IncidentTable incidents={data.incidents} />
    </Card>
  );
}

function Maintenance({ device: { name } }: About): VNode | null {
  const { data } = useResource<SilencePage>('/silences', { device: name });
  if (!data?.total) return null;
  return (
    <Card title="Maintenance">
      <SilenceTable silences={data.silences} />
    </Card>
  );
}

function Neighbors({ device: { name } }: About): VNode | null {
  const { data } = useResource<NetworkMap>('/network/map', {}, 'slowly');
  const graph = useMemo(() => data && new Graph(data.nodes, data.links), [data]);
  const around = graph?.around(name) ?? [];
  if (!graph || around.length === 0) return null;
  return (
    <Card title="Neighbours" aside={<a href={pageLink('map', { text: name })}>Show on the map</a>}>
      <Drawing graph={graph.excerpt([name, ...around], 0)} marked={new Set([name])} />
    </Card>
  );
}

function History({ device: { name } }: About): VNode {
  const page = useResource<EpisodePage>('/history', { device: name, from: MONTH, limit: LISTED }, 'slowly');
  const all = <a href={pageLink('history', { device: name, period: MONTH })}>Search its history</a>;
  return (
    <Card title="The last 30 days" aside={all}>
      <Loaded from={page} small>
        {({ episodes, total }) => (
          <>
            {total > 0 ? <EpisodeTable episodes={episodes} devices={false} /> : <Empty>No alert fired.</Empty>}
            {total > LISTED && <Empty>These are the newest of {grouped(total)}.</Empty>}
          </>
        )}
      </Loaded>
    </Card>
  );
}

function Details({ device }: About): VNode {
  const { name, address, labels, parent, sysName, routerIds, lastTrap, lastTrapAt, firing, routine } = device;
  const alerts = `${counted(firing, 'alert')}${routine > 0 ? `, ${grouped(routine)} of them routine` : ''}`;
  const last = lastTrapAt && (
    <a href={pageLink('traps', { device: name })}>
      {lastTrap}, <Time at={lastTrapAt} as="ago" />
    </a>
  );
  return (
    <Card title="Details">
      <Facts
        facts={[
          ['Address', address],
          ['Calls itself', sysName && sysName !== name && <Outside text={sysName} />],
          ['Labels', pairs(labels)],
          ['Parent', parent && <DeviceLink name={parent} plain={false} />],
          ['Router ID', routerIds.join(', ')],
          ['In the inventory', !device.listed && 'No'],
          ['Polled', device.polled ? 'Yes' : 'No, so its ports are not known'],
          ['Last trap', last || 'It has never sent one'],
          ['Firing', firing > 0 && <a href={pageLink('alerts', { device: name })}>{alerts}</a>],
        ]}
      />
    </Card>
  );
}

export function DevicePage({ id }: ItemProps): VNode {
  const found = useResource<DeviceDetail>(`/devices/${encodeURIComponent(id)}`, {}, 'slowly');
  if (!found.data && found.error?.status === 404) {
    return (
      <Missing title={`${id} is not in the inventory, and has sent no trap`}>
        See <a href={pageLink('alerts', { device: id })}>its alerts</a>, or{' '}
        <a href={pageLink('history', { device: id, period: 'all' })}>its history</a>.
      </Missing>
    );
  }
  return (
    <Loaded from={found}>
      {(device) => (
        <>
          <header class="heading">
            <div>
              <div class="sub">
                {device.severity && <SeverityBadge severity={device.severity} />}
                <StateTag state={device.state} />
                {device.since && (
                  <span>
                    for <Time at={device.since} as="age" />
                  </span>
                )}
              </div>
              <h1>
                <Outside text={device.name} />
              </h1>
            </div>
            <div class="acts">
              <a class="button" href={pageLink('traps', { device: device.name })}>
                Its traps
              </a>
              <DialogButton
                shortcut="s"
                opens={<SilenceDialog title="New maintenance" match={{ device: [device.name] }} />}
              >
                Start maintenance
              </DialogButton>
            </div>
          </header>
          {device.problem && <p class="notice">{messageOf(device.problem)}.</p>}
          <div class="columns">
            <div>
              <Maintenance device={device} />
              <Incidents device={device} />
              <Neighbors device={device} />
              <History device={device} />
              {device.ports.length > 0 && (
                <Card title="Ports">
                  <PortTable ports={device.ports} />
                </Card>
              )}
            </div>
            <div>
              <Details device={device} />
              <Actions filter={{ device: device.name, from: MONTH }} />
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}
