import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import type { NetworkMap } from '../../api/devices/responses.ts';
import type { IncidentDetail } from '../../api/incidents/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { cableOf } from '../../core/model/cable.ts';
import { severityRank } from '../../core/model/severity.ts';
import { AlertTable } from '../alerts/table.tsx';
import { PastIncident } from '../history/past-incident.tsx';
import { IncidentButtons } from '../incidents/actions.tsx';
import { graphOf } from '../incidents/graph.ts';
import { IncidentFlags } from '../incidents/table.tsx';
import { useResource } from '../live.ts';
import { Drawing } from '../map/drawing.tsx';
import {
  Card,
  deviceLinks,
  Facts,
  Loaded,
  Outside,
  runbookLink,
  Sentences,
  SeverityBadge,
  Time,
} from '../parts/basics.tsx';
import { useFolded } from '../parts/controls.tsx';
import { Messages } from '../parts/messages.tsx';
import { useSorted } from '../parts/table.tsx';
import { Timeline } from '../parts/timeline.tsx';
import { Notes } from '../people/notes.tsx';
import { itemLink, pageLink } from '../route.ts';
import { TuneButton } from '../tuning/tune-dialog.tsx';
import type { ItemProps } from './page.ts';

const SHOWN_ALERTS = 10;
/** The evidence says this once, where the timeline would for each alert. */
const GROUPING = ['joined', 'suppressed', 'unsuppressed'];

interface About {
  incident: IncidentDetail;
}

const causeOf = ({ members, cause }: IncidentDetail): IncidentDetail['members'][number] | undefined =>
  members.find(({ id }) => id === cause);

function Cause({ incident }: About): VNode {
  const network = useResource<NetworkMap>('/network/map', {}, 'slowly');
  const isKnown = (network.data ?? network.error) !== undefined;
  // Finding the centre of a large network takes a while, and the incident is read anew each second.
  const drawn = JSON.stringify([incident.status, incident.severity, incident.firing, incident.devices, incident.links]);
  const graph = useMemo(() => isKnown && graphOf(incident, network.data), [isKnown, network.data, drawn]);
  const cause = causeOf(incident);
  const { evidence, links, cutOff, alerts } = incident;
  const link = cause && (
    <a href={itemLink('alerts', cause.id)}>
      <Outside text={cause.summary} />
    </a>
  );
  return (
    <Card title="Cause and evidence">
      {graph && graph.nodes.length > 1 && <Drawing graph={graph} />}
      <Facts
        facts={[
          [alerts > 1 ? 'Alert at its root' : 'Its only alert', link],
          ['Found', cause?.reason && <Sentences lines={[cause.reason]} />],
          ['Why it is one fault', evidence.length > 0 && <Sentences lines={evidence} />],
          ['Why it matters', cause?.judgement && !cause.routine && <Sentences lines={[cause.judgement]} />],
          [
            'Links',
            links.length > 0 &&
              links.map((one) => (
                <div key={cableOf(one)}>
                  <Outside text={cableOf(one)} />
                </div>
              )),
          ],
          ['Cut off', deviceLinks(cutOff)],
        ]}
      />
    </Card>
  );
}

function Members({ incident: { id, members, alerts, firing, status } }: About): VNode {
  const [all, sorting] = useSorted(members, {
    '-Severity': ({ severity }) => severityRank(severity),
    Alert: ({ summary }) => summary,
    Device: ({ device }) => device,
    '-Count': ({ count }) => count,
    '-Age': ({ firstSeen }) => firstSeen,
    '-Last seen': ({ lastSeen }) => lastSeen,
  });
  const [shown, unfold] = useFolded(all, SHOWN_ALERTS);
  const still = status === 'firing' && firing < alerts ? `, of which ${grouped(firing)} firing` : '';
  const list = alerts > members.length && <a href={pageLink('alerts', { incident: id })}>Open them as a list</a>;
  return (
    <Card title={counted(alerts, 'alert') + still} aside={list}>
      <AlertTable alerts={shown} sorting={sorting} />
      {unfold}
    </Card>
  );
}

function Details({ incident }: About): VNode {
  const { id, firstSeen, resolvedAt, devices, cutOff, sites, assignee, acknowledged: ack, runbook } = incident;
  return (
    <Card title="Details">
      <Facts
        facts={[
          ['Began', <Time at={firstSeen} />],
          ['Ended', resolvedAt && <Time at={resolvedAt} />],
          ['Devices', deviceLinks(devices.filter((name) => !cutOff.includes(name)))],
          ['Sites', sites.join(', ')],
          ['Assigned to', <Outside text={assignee ?? 'Nobody'} />],
          ['Acknowledged', ack && <Outside text={[ack.by, ack.comment].filter(Boolean).join(': ') || 'yes'} />],
          ['Runbook', runbookLink(runbook)],
          ['Id', <code>{id}</code>],
        ]}
      />
    </Card>
  );
}

function Found({ incident, asked }: About & { asked: string }): VNode {
  const { id, status, severity, summary, firstSeen, alerts } = incident;
  const cause = causeOf(incident);
  const tune = cause && alerts === 1 && <TuneButton subject={cause} />;
  return (
    <>
      <header class="heading">
        <div>
          <div class="sub">
            <SeverityBadge severity={severity} />
            {status === 'firing' && (
              <span>
                firing for <Time at={firstSeen} as="age" />
              </span>
            )}
            <IncidentFlags incident={incident} />
          </div>
          <h1>
            <Outside text={summary} />
          </h1>
        </div>
        {status === 'firing' ? <IncidentButtons incident={incident}>{tune}</IncidentButtons> : tune}
      </header>
      {asked !== id && (
        <p class="notice">
          Your link is to an <a href={itemLink('incidents', asked, { past: true })}>earlier incident</a>. Its alert is
          now part of this one.
        </p>
      )}
      <div class="columns">
        <div>
          <Cause incident={incident} />
          <Members incident={incident} />
          <Messages alert={incident.cause} since={firstSeen} why={incident.silenced && 'silenced'} />
        </div>
        <div>
          <Details incident={incident} />
          <Notes about={{ incident: id }} path={`/incidents/${encodeURIComponent(id)}`} />
          <Timeline entries={incident.timeline.filter(({ event }) => !GROUPING.includes(event))} />
        </div>
      </div>
    </>
  );
}

export function IncidentPage({ id, params }: ItemProps): VNode {
  const found = useResource<IncidentDetail>(`/incidents/${encodeURIComponent(id)}`);
  // A link from history means that very incident, and not the one that its alert is in today.
  const isPast = found.error?.status === 404 || (params.past && found.data && found.data.id !== id);
  if (isPast) return <PastIncident id={id} />;
  return <Loaded from={found}>{(incident) => <Found incident={incident} asked={id} />}</Loaded>;
}
