import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { NetworkMap } from '../../api/devices/responses.ts';
import type { IncidentPage } from '../../api/incidents/responses.ts';
import { counted } from '../../core/counted.ts';
import { useResource } from '../live.ts';
import { Drawing } from '../map/drawing.tsx';
import { Graph, isBroken } from '../map/graph.ts';
import { linksWith, nodesWith } from '../map/incident-links.ts';
import { Card, Empty, Loaded } from '../parts/basics.tsx';
import { Choice, type Choices, SearchBox, Tabs } from '../parts/controls.tsx';
import type { PageProps } from './page.ts';

const DRAWN_INCIDENTS = 200;

function Legend(): VNode {
  return (
    <div class="legend sub">
      <span class="node answering">well</span>
      <span class="node major">has an alert</span>
      <span class="node unreachable">unreachable</span>
      <span class="node">nothing known</span>
      <span class="cut">link down</span>
    </div>
  );
}

function Network({ whole, params }: { whole: Graph } & Pick<PageProps, 'params'>): VNode {
  const { view = 'whole', site } = params;
  const text = params.text?.trim().toLowerCase();
  const down = whole.links.filter(({ state }) => state === 'down');
  const ends = new Set(down.flatMap(({ from, to }) => [from, to]));
  const broken = new Set(whole.nodes.filter((node) => isBroken(node) || ends.has(node.name)));
  const wanted = whole.nodes.filter(
    (node) =>
      (!site || node.site === site) &&
      (view !== 'broken' || broken.has(node)) &&
      (!text || node.name.toLowerCase().includes(text)),
  );
  const names = wanted.map(({ name }) => name);
  const sites: Choices = [...new Set(whole.nodes.flatMap((node) => node.site ?? []))].map((name) => [name, name]);
  return (
    <>
      <div class="toolbar">
        <Tabs
          label="What to draw"
          current={view}
          tabs={[
            ['whole', 'Whole network', whole.nodes.length],
            ['broken', 'What is broken', broken.size],
            ['names', 'Every name'],
          ]}
        />
        <search class="filters">
          <SearchBox name="text" label="Find a device" main />
          <Choice name="site" label="Site" choices={[['', 'Every site'], ...sites]} />
        </search>
      </div>
      <div class="toolbar">
        <span class="quiet">
          {whole.links.length > 0
            ? `${counted(whole.links.length, 'link')}, ${down.length || 'none'} down`
            : 'No link is known. Trapline learns them where "poll" is set in its configuration.'}
        </span>
        <Legend />
      </div>
      {names.length > 0 ? (
        <Drawing
          graph={names.length === whole.nodes.length ? whole : whole.excerpt(names)}
          marked={new Set(text ? names : [])}
          {...(view === 'names' && { unfolded: true })}
        />
      ) : (
        <Empty title={view === 'broken' && !text ? 'Nothing is broken here' : 'No device matches'} />
      )}
    </>
  );
}

export function MapPage({ params }: PageProps): VNode {
  const found = useResource<NetworkMap>('/network/map', {}, 'slowly');
  const firing = useResource<IncidentPage>('/incidents', { status: 'firing', limit: DRAWN_INCIDENTS }, 'slowly');
  const whole = useMemo(() => {
    const incidents = firing.data?.incidents;
    return (
      found.data &&
      incidents &&
      new Graph(nodesWith(found.data.nodes, incidents), linksWith(found.data.links, incidents))
    );
  }, [found.data, firing.data]);
  return (
    <>
      <h1 class="unseen">Map</h1>
      <Card>
        <Loaded from={{ data: whole, error: found.error ?? firing.error }}>
          {(graph) =>
            graph.nodes.length > 0 ? (
              <Network whole={graph} params={params} />
            ) : (
              <Empty title="There is nothing to draw yet">
                The map shows the devices of the inventory, which is <code>devices</code> in the configuration. With{' '}
                <code>poll</code> it shows their links too.
              </Empty>
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
