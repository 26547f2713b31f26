import type { VNode } from 'preact';
import type { Noisiest } from '../../api/history/responses.ts';
import { grouped } from '../../core/counted.ts';
import { severityRank } from '../../core/model/severity.ts';
import { useResource } from '../live.ts';
import { Card, DeviceLink, Empty, Loaded, Outside, SeverityBadge, Tag, Time } from '../parts/basics.tsx';
import { Choice } from '../parts/controls.tsx';
import { Table, useSorted } from '../parts/table.tsx';
import { pageLink } from '../route.ts';
import { TuneButton } from '../tuning/tune-dialog.tsx';
import type { PageProps } from './page.ts';

const LISTED = 50;

function NoisyTable({ alerts }: Pick<Noisiest, 'alerts'>): VNode {
  const [rows, sorting] = useSorted(alerts, {
    '-Severity': ({ severity }) => severityRank(severity),
    Alert: ({ summary }) => summary,
    Device: ({ device }) => device,
    '-Fired': ({ episodes }) => episodes,
    '-Traps': ({ traps }) => traps,
    '-Last': ({ lastFiredAt }) => lastFiredAt,
  });
  const heads = ['Severity', 'Alert', 'Device', 'Fired.number', 'Traps.number', 'Last.number', 'Quiet it.unseen'];
  return (
    <Table kind="stacked alerts" heads={heads} sorting={sorting}>
      {rows.map(({ alert: id, episodes, traps, routine, lastFiredAt, tuned, ...alert }) => (
        <tr key={id} class={tuned ? 'calm' : undefined}>
          <td class="tight">
            <SeverityBadge severity={alert.severity} />
          </td>
          <td class="whole summary">
            <a class="row-link" href={pageLink('history', { device: alert.device, alert: id })}>
              <Outside text={alert.summary} />
            </a>
            <div class="sub">
              {alert.rule}
              {routine > 0 && <Tag>{routine < episodes && `${grouped(routine)} `}routine</Tag>}
              {tuned && <Tag tone="good">tuned: {tuned}</Tag>}
            </div>
          </td>
          <td class="name">
            <DeviceLink name={alert.device} />
          </td>
          <td class="number times">
            <strong>{grouped(episodes)}</strong>
          </td>
          <td class="number roomy">{grouped(traps)}</td>
          <td class="number quiet roomy">
            <Time at={lastFiredAt} as="ago" />
          </td>
          <td class="number buttons">
            <TuneButton subject={{ id, ...alert }} label="Quiet it" />
          </td>
        </tr>
      ))}
    </Table>
  );
}

export function NoisiestPage({ params }: PageProps): VNode {
  const routine = params.routine ? undefined : false;
  const page = useResource<Noisiest>('/history/noisiest', { routine, limit: LISTED }, 'slowly');
  const noisy = page.data?.alerts.filter(({ episodes, traps }) => episodes > 1 || traps > 1);
  return (
    <>
      <header class="heading">
        <h1>The week's noisiest alerts</h1>
        <Choice
          name="routine"
          label="Which alerts"
          choices={[
            ['', 'Without routine alerts'],
            ['too', 'With routine alerts'],
          ]}
        />
      </header>
      <Card>
        <Loaded from={{ ...page, data: noisy }}>
          {(alerts) =>
            alerts.length > 0 ? (
              <NoisyTable alerts={alerts} />
            ) : (
              <Empty title="No alert came more than once in the last 7 days" />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
