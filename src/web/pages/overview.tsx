import type { VNode } from 'preact';
import { explainReason } from '../../api/system/reasons.ts';
import type { Activity, Status } from '../../api/system/responses.ts';
import { grouped } from '../../core/counted.ts';
import { sum } from '../format.ts';
import { useResource } from '../live.ts';
import { Card, Empty, Loaded, Tag } from '../parts/basics.tsx';
import { Chart } from '../parts/chart.tsx';
import { Table } from '../parts/table.tsx';
import { enterpriseName } from '../parts/traps.tsx';
import { linkWith, pageLink } from '../route.ts';
import type { PageProps } from './page.ts';

const WINDOWS = ['15m', '1h', '6h', '24h'];

function Account({ stats }: Pick<Status, 'stats'>): VNode {
  const [rejected = 0, dropped = 0] = [stats.rejected, stats.dropped].map((counts) => sum(Object.values(counts)));
  const tiles: [name: string, count: number, tone?: string][] = [
    ['received', stats.received],
    ['processed', stats.processed],
    ['in the queues', Math.max(0, stats.received - stats.processed - rejected - dropped)],
    ['rejected', rejected, 'minor'],
    ['dropped', dropped, 'critical'],
    ['lost in the kernel', stats.kernelDrops, 'critical'],
  ];
  return (
    <section class="tiles account" aria-label="Every datagram so far">
      {tiles.map(([name, count, tone = '']) => (
        <div key={name} class={count === 0 ? 'tile none' : `tile ${tone}`}>
          <strong>{grouped(count)}</strong> {name}
        </div>
      ))}
    </section>
  );
}

function Ranking({ rows, filter }: { rows: Activity['devices']; filter: 'device' | 'trap' }): VNode {
  if (rows.length === 0) return <Empty>No traps in this time.</Empty>;
  return (
    <ol class="ranking">
      {rows.map(({ name, count }) => (
        <li key={name}>
          <a class="plain clipped" href={pageLink('traps', { [filter]: name })}>
            {name}
          </a>
          <span class="bar" aria-hidden="true">
            <span style={{ width: `${(100 * count) / (rows[0]?.count ?? 1)}%` }} />
          </span>
          <span class="number">{grouped(count)}</span>
        </li>
      ))}
    </ol>
  );
}

function Refusals({ stats, senders }: Pick<Status, 'stats'> & Pick<Activity, 'senders'>): VNode {
  const rows = (['dropped', 'rejected'] as const).flatMap((outcome) =>
    Object.entries(stats[outcome])
      .sort((a, b) => b[1] - a[1])
      .map(([reason, count]) => ({ outcome, reason, count })),
  );
  if (rows.length === 0) return <Empty>Every datagram was taken.</Empty>;
  return (
    <Table kind="stacked" heads={['Outcome', 'Reason', 'Recent senders', 'So far.number']}>
      {rows.map(({ outcome, reason, count }) => {
        const { advice, harmless } = explainReason(reason);
        return (
          <tr key={outcome + reason}>
            <td class="tight">
              <Tag tone={harmless ? '' : outcome === 'dropped' ? 'bad' : 'notable'}>{outcome}</Tag>
            </td>
            <td class="whole">
              <code>{reason}</code>
              <div class="sub">{advice}</div>
            </td>
            <td class="senders">
              {senders
                .filter((sender) => sender.reason === reason)
                .slice(0, 5)
                .map((sender) => (
                  <div key={sender.address}>
                    {sender.address} <span class="quiet">×{grouped(sender.count)}</span>
                  </div>
                ))}
            </td>
            <td class="number" data-unit="so far">
              {grouped(count)}
            </td>
          </tr>
        );
      })}
    </Table>
  );
}

function Unknown({ unknown }: Pick<Activity, 'unknown'>): VNode {
  if (unknown.length === 0) return <Empty>No recent trap lacks its MIB.</Empty>;
  return (
    <Table kind="stacked" heads={['Trap', 'Its MIB comes from', 'Count.number']}>
      {unknown.map(({ oid, count, enterprise }) => (
        <tr key={oid}>
          <td class="whole">
            <a href={pageLink('traps', { trap: oid })}>{oid}</a>
          </td>
          <td>{enterprise ? enterpriseName(enterprise) : 'a standard, or a draft of one'}</td>
          <td class="number times">{grouped(count)}</td>
        </tr>
      ))}
    </Table>
  );
}

export function OverviewPage({ params: { window = '1h' }, status }: PageProps): VNode {
  const found = useResource<Activity>('/activity', { window });
  const lately = window === '15m' ? 'last 15 minutes' : 'last hour';
  const windows = (
    <nav class="tabs" aria-label="How far back">
      {WINDOWS.map((choice) => (
        <a key={choice} href={linkWith({ window: choice })} aria-current={choice === window}>
          {choice}
        </a>
      ))}
    </nav>
  );
  return (
    <>
      <h1 class="unseen">Overview</h1>
      {status && <Account stats={status.stats} />}
      <Loaded from={found}>
        {(activity) => (
          <>
            <Card title="Over time" aside={windows}>
              <Chart activity={activity} />
            </Card>
            <div class="columns even">
              <Card title="Noisiest devices" aside={lately}>
                <Ranking rows={activity.devices} filter="device" />
              </Card>
              <Card title="Noisiest traps" aside={lately}>
                <Ranking rows={activity.traps} filter="trap" />
              </Card>
            </div>
            <Card title="Rejected and dropped">
              {status && <Refusals stats={status.stats} senders={activity.senders} />}
            </Card>
            <Card title="Unknown traps" aside={lately}>
              <Unknown unknown={activity.unknown} />
            </Card>
          </>
        )}
      </Loaded>
    </>
  );
}
