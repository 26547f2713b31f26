import type { VNode } from 'preact';
import type { EpisodePage, PastIncidentPage } from '../../api/history/responses.ts';
import { counted } from '../../core/counted.ts';
import { dayAndMinute, lasted } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, deviceLinks, Facts, Loaded, Missing, Outside, Sentences, SeverityBadge, Tag } from '../parts/basics.tsx';
import { Pager, usePage } from '../parts/controls.tsx';
import { usePagedSorting } from '../parts/table.tsx';
import { Notes } from '../people/notes.tsx';
import { Actions } from './actions.tsx';
import { EPISODE_ORDERS, EpisodeTable } from './episodes.tsx';
import { boundsAround } from './period.ts';

/** An incident that only history still has. */
export function PastIncident({ id }: { id: string }): VNode {
  const found = useResource<PastIncidentPage>('/history/incidents', { incident: id }, false);
  const [order, sorting] = usePagedSorting(EPISODE_ORDERS);
  const members = useResource<EpisodePage>('/history', { incident: id, ...order, ...usePage() }, false);
  return (
    <Loaded from={found}>
      {({ incidents: [incident] }) => {
        if (!incident) return <Missing title="No incident has this id">It may have been merged into another.</Missing>;
        const { severity, summary, firedAt, resolvedAt, alerts, devices, evidence, assignee } = incident;
        return (
          <>
            <header class="heading">
              <div>
                <div class="sub">
                  <SeverityBadge severity={severity} /> {dayAndMinute(firedAt)}
                  {resolvedAt && <Tag tone="good">resolved after {lasted(firedAt, resolvedAt)}</Tag>}
                </div>
                <h1>
                  <Outside text={summary} />
                </h1>
              </div>
            </header>
            <div class="columns">
              <div>
                <Card title="Details">
                  <Facts
                    facts={[
                      ['Why it was one fault', evidence.length > 0 && <Sentences lines={evidence} />],
                      ['Devices', deviceLinks(devices)],
                      ['Assigned to', assignee && <Outside text={assignee} />],
                    ]}
                  />
                </Card>
                <Card title={counted(alerts, 'alert')}>
                  <Loaded from={members} small>
                    {({ episodes }) => <EpisodeTable episodes={episodes} sorting={sorting} />}
                  </Loaded>
                  {members.data && <Pager total={members.data.total} />}
                </Card>
              </div>
              <div>
                <Notes about={{ incident: id }} path={`/incidents/${encodeURIComponent(id)}`} />
                <Actions filter={{ alert: incident.cause, ...boundsAround(incident) }} />
              </div>
            </div>
          </>
        );
      }}
    </Loaded>
  );
}
