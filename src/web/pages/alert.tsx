import type { VNode } from 'preact';
import type { AlertDetail, AlertPage as Alerts } from '../../api/alerts/responses.ts';
import type { MessagePage } from '../../api/channels/responses.ts';
import type { TrapDetail, TrapPage } from '../../api/traps/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { ActionButtons } from '../alerts/actions.tsx';
import { AlertTable, Flags } from '../alerts/table.tsx';
import { sum } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Facts, Loaded, Outside, SeverityBadge, Tag, Time } from '../parts/basics.tsx';
import { MessageList } from '../parts/messages.tsx';
import { Description, TrapTable, trapName, Varbinds } from '../parts/traps.tsx';
import { itemLink, pageLink } from '../route.ts';
import type { ItemProps } from './page.ts';

const LISTED_TRAPS = 8;
const LISTED_EFFECTS = 5;

interface About {
  alert: AlertDetail;
}

function pairs(values: Readonly<Record<string, string>> = {}): VNode[] | undefined {
  const tags = Object.entries(values).map(([name, value]) => (
    <Tag key={name}>
      <Outside text={`${name}=${value}`} />
    </Tag>
  ));
  return tags.length > 0 ? tags : undefined;
}

function Details({ alert }: About): VNode {
  const { device, address, rule, runbook, acknowledged: ack, silencedBy, resolvedAt } = alert;
  const deviceName = address && address !== device ? `${device} (${address})` : device;
  return (
    <Card title="Details">
      <Facts
        facts={[
          ['Device', <a href={pageLink('alerts', { device })}>{deviceName}</a>],
          ['Rule', <a href={pageLink('alerts', { rule })}>{rule}</a>],
          ['Key', pairs(alert.key)],
          ['Labels', pairs(alert.labels)],
          ['Raised', counted(alert.count, 'time')],
          ['First seen', <Time at={alert.firstSeen} />],
          ['Last seen', <Time at={alert.lastSeen} />],
          ['Resolved', resolvedAt && [<Time at={resolvedAt} />, `, ${alert.resolution}`]],
          ['Acknowledged', ack && <Outside text={[ack.by, ack.comment].filter(Boolean).join(': ') || 'yes'} />],
          ['Silence', silencedBy && <a href={pageLink('silences')}>{silencedBy}</a>],
          [
            'Runbook',
            runbook && /^https?:\/\//i.test(runbook) && (
              <a href={runbook} target="_blank" rel="noreferrer">
                {runbook}
              </a>
            ),
          ],
          ['Id', <code>{alert.id}</code>],
        ]}
      />
    </Card>
  );
}

function Timeline({ alert }: About): VNode {
  return (
    <Card title="Timeline">
      <ol class="timeline">
        {alert.timeline.map(({ at, event, detail, channel }, place) => (
          <li key={place} class={event}>
            <Time at={at} />
            <span>
              {/* Whether a channel then took the message is under Messages. */}
              <strong>{event === 'sent' ? 'routed' : event}</strong> {channel && `to ${channel} `}
              {event === 'suppressed' && detail && 'by '}
              <span class="quiet">{detail && <Outside text={detail} />}</span>
            </span>
          </li>
        ))}
      </ol>
    </Card>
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

function Traps({ alert }: About): VNode {
  const search = { device: alert.device, alert: alert.id };
  // The bound on time changes when the alert does, and only then is the log searched again. A flapping alert
  // has no such bound, since its last trap may be a clear.
  const until = alert.flapping ? undefined : [alert.lastSeen, alert.resolvedAt ?? ''].sort()[1];
  const page = useResource<TrapPage>('/traps', { ...search, until, limit: LISTED_TRAPS }, alert.flapping);
  const raise = page.data?.traps.find(({ rules }) =>
    rules.some((one) => one.alert === alert.id && one.role === 'raise'),
  );
  const { data: trap } = useResource<TrapDetail>(raise && `/traps/${raise.id}`, {}, false);
  const kept = Object.entries(alert.varbinds ?? {});
  return (
    <>
      {trap && (
        <Card title={trapName(trap)} aside={<a href={itemLink('traps', trap.id)}>The latest raise</a>}>
          <Description text={trap.description} />
          {trap.varbinds.length > 0 ? <Varbinds varbinds={trap.varbinds} /> : <Empty>It carries no varbinds.</Empty>}
        </Card>
      )}
      {page.data && !raise && kept.length > 0 && (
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

function Messages({ alert }: About): VNode {
  const page = useResource<MessagePage>('/messages', { alert: alert.id, limit: 20 });
  const why =
    (alert.suppressedBy && ', since it is suppressed') || (alert.silencedBy && ', since it is silenced') || '';
  return (
    <Card title="Messages">
      <Loaded from={page}>
        {({ messages }) => <MessageList messages={messages}>No recent message is about it{why}.</MessageList>}
      </Loaded>
    </Card>
  );
}

export function AlertPage({ id }: ItemProps): VNode {
  const found = useResource<AlertDetail>(`/alerts/${encodeURIComponent(id)}`);
  return (
    <Loaded from={found}>
      {(alert) => (
        <>
          <header class="heading">
            <div>
              <div class="sub">
                <SeverityBadge severity={alert.severity} />
                {alert.status === 'firing' && (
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
            {alert.status === 'firing' && <ActionButtons target={{ alerts: [alert] }} />}
          </header>
          <div class="columns">
            <div>
              {alert.suppressedBy && <Cause id={alert.suppressedBy} />}
              <Effects alert={alert} />
              {alert.trap && <Traps alert={alert} />}
              <Messages alert={alert} />
            </div>
            <div>
              <Details alert={alert} />
              <Timeline alert={alert} />
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}
