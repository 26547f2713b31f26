import type { VNode } from 'preact';
import type { Silence, SilencePage } from '../../api/alerts/responses.ts';
import { describeMatch, describeTimes } from '../../api/alerts/silence-words.ts';
import { grouped } from '../../core/counted.ts';
import { SilenceDialog } from '../alerts/silence-dialog.tsx';
import { dateAndClock } from '../format.ts';
import { change, useResource } from '../live.ts';
import { Card, Empty, Loaded, Outside, Table, Tag } from '../parts/basics.tsx';
import { Pager, usePage } from '../parts/controls.tsx';
import { Dialog, dialog } from '../parts/dialog.tsx';
import { pageLink } from '../route.ts';

const LISTED_CONDITIONS = 8;

function Conditions({ match }: Pick<Silence, 'match'>): VNode {
  const conditions = describeMatch(match);
  return (
    <div class="tags">
      {conditions.slice(0, LISTED_CONDITIONS).map((condition) => (
        <Tag key={condition}>
          <Outside text={condition} />
        </Tag>
      ))}
      {conditions.length > LISTED_CONDITIONS && `and ${conditions.length - LISTED_CONDITIONS} more`}
    </div>
  );
}

function Row({ silence }: { silence: Silence }): VNode {
  const { id, match, active, alerts, configured, by, comment } = silence;
  const remove = (): Promise<void> =>
    change('DELETE', `/silences/${encodeURIComponent(id)}`, undefined, () => 'Silence removed.');
  const confirm = (): void =>
    dialog.set(
      <Dialog title="Remove this silence" action="Remove" onSubmit={remove}>
        <Conditions match={match} />
        <p class="quiet">Channels will be told of the alerts that it covers and that are still firing.</p>
      </Dialog>,
    );
  return (
    <tr>
      <td class="tight">
        <Tag tone={active ? 'good' : ''}>{active ? 'active' : 'waiting'}</Tag>
      </td>
      <td class="whole">
        <Conditions match={match} />
        <div class="sub">
          <Outside text={[id, by, comment].filter(Boolean).join(' · ')} />
        </div>
      </td>
      <td>{describeTimes(silence, (time) => dateAndClock(time).slice(0, 16))}</td>
      <td class="number" data-unit={alerts === 1 ? 'alert' : 'alerts'}>
        <a
          class="row-link"
          href={pageLink('alerts', { view: 'silenced', silencedBy: id })}
          aria-label={`${alerts} alerts that it covers`}
        >
          {grouped(alerts)}
        </a>
      </td>
      <td class="number quiet">
        {configured ? (
          'in the configuration'
        ) : (
          <button type="button" onClick={confirm}>
            Remove
          </button>
        )}
      </td>
    </tr>
  );
}

export function SilencesPage(): VNode {
  const page = useResource<SilencePage>('/silences', usePage());
  return (
    <>
      <header class="heading">
        <h1>Silences</h1>
        <button
          type="button"
          class="primary"
          data-key="s"
          onClick={() => dialog.set(<SilenceDialog conditions={[]} />)}
        >
          New silence
        </button>
      </header>
      <Card>
        <Loaded from={page}>
          {({ silences, total }) =>
            total === 0 ? (
              <Empty title="No silences">
                A silence keeps matching alerts out of messages for a time, as during maintenance.
              </Empty>
            ) : (
              <Table kind="stacked" heads={['State', 'Matches', 'When', 'Alerts.number', 'Remove.unseen']}>
                {silences.map((silence) => (
                  <Row key={silence.id} silence={silence} />
                ))}
              </Table>
            )
          }
        </Loaded>
        {page.data && <Pager total={page.data.total} />}
      </Card>
    </>
  );
}
