import type { VNode } from 'preact';
import type {
  Episode,
  EpisodePage as Episodes,
  PastIncidentPage,
  PastMessagePage,
} from '../../api/history/responses.ts';
import { counted } from '../../core/counted.ts';
import { dateAndClock, dayAndMinute, lasted } from '../format.ts';
import { Actions } from '../history/actions.tsx';
import { EpisodeFlags } from '../history/episodes.tsx';
import { boundsAround, later } from '../history/period.ts';
import { useResource } from '../live.ts';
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
  Tag,
  Time,
} from '../parts/basics.tsx';
import { itemLink, pageLink, type Query } from '../route.ts';
import { TuneButton } from '../tuning/tune-dialog.tsx';
import type { ItemProps } from './page.ts';

function TrapCard({ title, trap }: { title: string; trap: Episode['lastTrap'] }): VNode | null {
  if (!trap) return null;
  const values = Object.entries(trap.varbinds ?? {});
  return (
    <Card title={`${title}: ${trap.trap}`} aside={<Time at={trap.at} />}>
      {values.length > 0 && <Facts facts={values.map(([name, value]) => [name, <Outside text={value} />])} />}
    </Card>
  );
}

function Told({ filter }: { filter: Query }): VNode {
  const page = useResource<PastMessagePage>('/history/messages', { ...filter, limit: 50 }, false);
  return (
    <Card title="Who was told">
      <Loaded from={page} small>
        {({ messages }) =>
          messages.length === 0 ? (
            <Empty>No message was about it.</Empty>
          ) : (
            <ol class="entries">
              {messages.map(({ id, channel, at, outcome, summary, text }) => (
                <li key={channel + id}>
                  <div class="sub">
                    <strong>{channel}</strong> <Time at={at} />
                    {outcome && <Tag tone={outcome === 'sent' ? 'good' : 'bad'}>{outcome}</Tag>}
                  </div>
                  <Outside text={summary ?? text?.split('\n', 1)[0] ?? ''} />
                </li>
              ))}
            </ol>
          )
        }
      </Loaded>
    </Card>
  );
}

function Details({ episode }: { episode: Episode }): VNode {
  const { alert, device, rule, incident: id, firedAt, resolvedAt, resolution, reason, judgement } = episode;
  const [incident] =
    useResource<PastIncidentPage>(id && '/history/incidents', { incident: id }, false).data?.incidents ?? [];
  const link = incident && (
    <a href={itemLink('incidents', incident.id, { past: true })}>
      <Outside text={incident.summary} />
    </a>
  );
  return (
    <Card title="Details">
      <Facts
        facts={[
          ['Incident', link],
          ['Device', <DeviceLink name={device} plain={false} />],
          ['Rule', <a href={pageLink('history', { rule })}>{rule}</a>],
          ['Key', pairs(episode.key)],
          ['Began', dateAndClock(firedAt)],
          [
            'Ended',
            resolvedAt ? (
              `${dateAndClock(resolvedAt)}, ${resolution}`
            ) : (
              <a href={itemLink('alerts', alert)}>It still fires</a>
            ),
          ],
          ['Reason', reason && <Outside text={reason} />],
          [episode.routine ? 'Routine' : 'Not routine', judgement && <Outside text={judgement} />],
          ['Raised', counted(episode.count, 'time')],
          ['History', <a href={pageLink('history', { device, alert, period: 'all' })}>Each time that it fired</a>],
        ]}
      />
    </Card>
  );
}

/** One firing of an alert. The address has the alert's id, and when it `fired`. */
export function EpisodePage({ id, params: { fired = '' } }: ItemProps): VNode {
  const moment = Number.isNaN(Date.parse(fired)) ? {} : { from: fired, until: later(fired, 1) };
  const found = useResource<Episodes>('/history', { alert: id, ...moment, limit: 1 }, false);
  return (
    <Loaded from={found}>
      {({ episodes: [episode] }) => {
        if (!episode) return <Missing title="History does not have this alert" />;
        const { firedAt, resolvedAt, firstTrap, lastTrap } = episode;
        const during = { alert: id, ...boundsAround(episode) };
        return (
          <>
            <header class="heading">
              <div>
                <div class="sub">
                  <SeverityBadge severity={episode.severity} /> {dayAndMinute(firedAt)}
                  {resolvedAt && <Tag tone="good">resolved after {lasted(firedAt, resolvedAt)}</Tag>}
                  <EpisodeFlags episode={episode} />
                </div>
                <h1>
                  <Outside text={episode.summary} />
                </h1>
              </div>
              <TuneButton subject={{ ...episode, id }} />
            </header>
            <div class="columns">
              <div>
                <Details episode={episode} />
                <TrapCard title="First trap" trap={firstTrap} />
                {lastTrap?.at !== firstTrap?.at && <TrapCard title="Last trap" trap={lastTrap} />}
              </div>
              <div>
                <Actions filter={during} />
                <Told filter={during} />
              </div>
            </div>
          </>
        );
      }}
    </Loaded>
  );
}
