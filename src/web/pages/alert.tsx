import type { VNode } from 'preact';
import type { AlertDetail, AlertPage as Alerts } from '../../api/alerts/responses.ts';
import type { Incident } from '../../api/incidents/responses.ts';
import type { Trap, TrapDetail, TrapPage } from '../../api/traps/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { HOUR } from '../../core/duration.ts';
import { ActionButtons } from '../alerts/actions.tsx';
import { AlertTable, Flags } from '../alerts/table.tsx';
import { messageOf } from '../api.ts';
import { lasted, sum } from '../format.ts';
import { IncidentTable } from '../incidents/table.tsx';
import { type Resource, useResource } from '../live.ts';
import {
  Card,
  Empty,
  Facts,
  Loaded,
  Missing,
  Outside,
  pairs,
  runbookLink,
  SeverityBadge,
  Time,
} from '../parts/basics.tsx';
import { Messages } from '../parts/messages.tsx';
import { Timeline } from '../parts/timeline.tsx';
import { Description, TrapTable, trapName, Varbinds } from '../parts/traps.tsx';
import { AssignButton } from '../people/assign.tsx';
import { Notes } from '../people/notes.tsx';
import { itemLink, pageLink } from '../route.ts';
import { TuneButton } from '../tuning/tune-dialog.tsx';
import type { ItemProps } from './page.ts';

const LISTED_TRAPS = 8;
const LISTED_EFFECTS = 5;

const ENDINGS = new Map([
  ['cleared', 'The device said that it is over.'],
  ['expired', 'No more traps came; none said that it is over.'],
  ['manual', 'Someone resolved it.'],
  ['rule-removed', 'Its rule was removed.'],
]);

interface About {
  alert: AlertDetail;
}

function Details({ alert }: About): VNode {
  const { device, address, rule, runbook, acknowledged: ack, silencedBy, resolvedAt } = alert;
  const deviceName = address && address !== device ? `${device} (${address})` : device;
  return (
    <Card title="Details">
      <Facts
        facts={[
          ['Device', <a href={itemLink('devices', device)}>{deviceName}</a>],
          ['Incident', alert.incident && <a href={itemLink('incidents', alert.incident)}>{alert.incident}</a>],
          ['Rule', <a href={pageLink('alerts', { rule })}>{rule}</a>],
          ['Key', pairs(alert.key)],
          ['Labels', pairs(alert.labels)],
          ['Not routine', !alert.routine && alert.judgement && <Outside text={alert.judgement} />],
          ['Raised', counted(alert.count, 'time')],
          ['First seen', <Time at={alert.firstSeen} />],
          ['Last seen', <Time at={alert.lastSeen} />],
          ['Resolved', resolvedAt && [<Time at={resolvedAt} />, `, ${alert.resolution}`]],
          ['Acknowledged', ack && <Outside text={[ack.by, ack.comment].filter(Boolean).join(': ') || 'yes'} />],
          ['Silence', silencedBy && <a href={pageLink('silences')}>{silencedBy}</a>],
          ['Runbook', runbookLink(runbook)],
          [
            'History',
            <a href={pageLink('history', { device, alert: alert.id, period: 'all' })}>Each time that it fired</a>,
          ],
          ['Id', <code>{alert.id}</code>],
        ]}
      />
    </Card>
  );
}

function PartOf({ id }: { id: string }): VNode | null {
  const { data } = useResource<Incident>(`/incidents/${encodeURIComponent(id)}`);
  if (!data || data.alerts === 1) return null;
  return (
    <Card title="Part of this incident">
      <IncidentTable incidents={[data]} />
    </Card>
  );
}

/** Its summary words the fault. This says what holds now, where that is something else. */
function PresentState({ alert, newest }: About & { newest: Trap | undefined }): VNode | null {
  const { resolvedAt, resolution = '', reason, flapping } = alert;
  const why = reason && <Outside text={`${messageOf(reason)}.`} />;
  if (resolvedAt) {
    return (
      <p class="notice good">
        <strong>
          It ended at <Time at={resolvedAt} />, after {lasted(alert.firstSeen, resolvedAt)}.
        </strong>{' '}
        {why || ENDINGS.get(resolution)}
      </p>
    );
  }
  if (newest && roleIn(newest, alert) === 'clear' && newest.receivedAt >= alert.lastSeen) {
    return (
      <p class="notice">
        <strong>
          It is well for now, by {trapName(newest)} at <Time at={newest.receivedAt} />.
        </strong>{' '}
        {flapping && 'It comes and goes, so the alert fires until it has been steady for a while.'}
      </p>
    );
  }
  return why ? <p class="notice">{why}</p> : null;
}

function Judgement({ alert }: About): VNode | null {
  if (!alert.routine) return null;
  return (
    <div class="notice with-button">
      <p>
        <strong>It is routine, so people get no message.</strong>{' '}
        {alert.judgement && <Outside text={`${messageOf(alert.judgement)}.`} />}
      </p>
      <TuneButton subject={alert} label="Overrule" />
    </div>
  );
}

function Cause({ id }: { id: string }): VNode {
  const cause = useResource<AlertDetail>(`/alerts/${id}`);
  return (
    <Card title="Suppressed by">
      <Loaded from={cause}>{(alert) => <AlertTable alerts={[alert]} />}</Loaded>
    </Card>
  );
}

function Effects({ alert: { id, covers = [] } }: About): VNode | null {
  const { data } = useResource<Alerts>('/alerts', { status: 'firing', suppressedBy: id, limit: LISTED_EFFECTS });
  if (data?.total) {
    const indirect = sum(covers.map(({ alerts }) => alerts)) - data.total;
    const more = indirect > 0 ? `, and through those ${grouped(indirect)} more` : '';
    const all = <a href={pageLink('alerts', { view: 'suppressed', suppressedBy: id })}>Show all</a>;
    return (
      <Card title={`Suppresses ${counted(data.total, 'alert')}${more}`} aside={data.total > LISTED_EFFECTS && all}>
        <AlertTable alerts={data.alerts} />
      </Card>
    );
  }
  if (!data || covers.length === 0) return null;
  return (
    <Card title="Stands for">
      <Facts
        facts={covers.map(({ rule, alerts, devices }) => [
          rule,
          <a href={pageLink('alerts', { rule })}>{`${counted(alerts, 'alert')} on ${counted(devices, 'device')}`}</a>,
        ])}
      />
    </Card>
  );
}

const roleIn = ({ rules }: Trap, { id }: AlertDetail): string | undefined =>
  rules.find(({ alert }) => alert === id)?.role;

function Traps({ alert, page }: About & { page: Resource<TrapPage> }): VNode {
  const search = { device: alert.device, alert: alert.id };
  const newest = page.data?.traps[0];
  const { data: trap } = useResource<TrapDetail>(newest && `/traps/${newest.id}`, {}, false);
  const kept = Object.entries(alert.varbinds ?? {});
  return (
    <>
      {trap && (
        <Card title={trapName(trap)} aside={<a href={itemLink('traps', trap.id)}>The newest trap</a>}>
          <Description text={trap.description} />
          {trap.varbinds.length > 0 ? <Varbinds varbinds={trap.varbinds} /> : <Empty>It carries no varbinds.</Empty>}
        </Card>
      )}
      {page.data && !newest && kept.length > 0 && (
        <Card title={alert.trap ?? 'Values'}>
          <Facts facts={kept.map(([name, value]) => [name, <Outside text={value} />])} />
        </Card>
      )}
      <Card title="Its traps" aside={<a href={pageLink('traps', search)}>Open in the trap log</a>}>
        <Loaded from={{ ...page, stale: false }}>
          {({ traps, next, scanned }) =>
            traps.length > 0 ? (
              <TrapTable traps={traps} devices={false} />
            ) : (
              <Empty>
                {next ? `None among the newest ${grouped(scanned)} in the log.` : 'The log no longer has them.'}
              </Empty>
            )
          }
        </Loaded>
      </Card>
    </>
  );
}

function Found({ alert }: About): VNode {
  const { id, device, incident, status } = alert;
  // With no bound on time, each look for new traps could read the whole log.
  const from = new Date(Date.parse(alert.firstSeen) - HOUR).toISOString();
  const search = { device, alert: id, from, limit: LISTED_TRAPS };
  const traps = useResource<TrapPage>(alert.trap && '/traps', search, status === 'firing' && 'slowly');
  const path = `/alerts/${id}`;
  return (
    <>
      <header class="heading">
        <div>
          <div class="sub">
            <SeverityBadge severity={alert.severity} />
            {status === 'firing' && (
              <span>
                firing for <Time at={alert.firstSeen} as="age" />
              </span>
            )}
            <Flags alert={alert} />
          </div>
          <h1>
            <Outside text={alert.summary} />
          </h1>
        </div>
        {status === 'firing' ? (
          <ActionButtons target={{ alerts: [alert] }}>
            <AssignButton path={path} subject={alert} />
            <TuneButton subject={alert} />
          </ActionButtons>
        ) : (
          <TuneButton subject={alert} />
        )}
      </header>
      <PresentState alert={alert} newest={traps.data?.traps[0]} />
      <Judgement alert={alert} />
      <div class="columns">
        <div>
          {incident && <PartOf id={incident} />}
          {alert.suppressedBy && <Cause id={alert.suppressedBy} />}
          <Effects alert={alert} />
          {alert.trap && <Traps alert={alert} page={traps} />}
          <Messages
            alert={id}
            why={
              (alert.suppressedBy && 'suppressed') || (alert.silencedBy && 'silenced') || (alert.routine && 'routine')
            }
          />
        </div>
        <div>
          <Details alert={alert} />
          <Notes about={{ alert: id, incident }} path={path} />
          <Timeline entries={alert.timeline} />
        </div>
      </div>
    </>
  );
}

export function AlertPage({ id }: ItemProps): VNode {
  const found = useResource<AlertDetail>(`/alerts/${encodeURIComponent(id)}`);
  if (!found.data && found.error?.status === 404) {
    return (
      <Missing title={`${messageOf(found.error)}.`}>
        One that ended some time ago is in <a href={pageLink('history', { alert: id, period: 'all' })}>history</a>.
      </Missing>
    );
  }
  return <Loaded from={found}>{(alert) => <Found alert={alert} />}</Loaded>;
}
