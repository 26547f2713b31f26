import type { VNode } from 'preact';
import type { Silence } from '../../api/alerts/responses.ts';
import { describeMatch, describeTimes } from '../../api/alerts/silence-words.ts';
import { grouped } from '../../core/counted.ts';
import { Conditions } from '../alerts/conditions.tsx';
import { dayAndMinute } from '../format.ts';
import { change } from '../live.ts';
import { Outside, Tag } from '../parts/basics.tsx';
import { authorOf, Dialog, DialogButton, NameField, NoteFields } from '../parts/dialog.tsx';
import { Table, useSorted } from '../parts/table.tsx';
import { Allowed } from '../people/me.tsx';
import { pageLink, withQuery } from '../route.ts';
import { SilenceDialog } from './silence-dialog.tsx';
import { Lengths } from './when.tsx';

function Changes({ silence }: { silence: Silence }): VNode {
  const { id, match, until } = silence;
  const path = `/silences/${encodeURIComponent(id)}`;
  const extend = (
    <Dialog
      title="Extend this silence"
      action="Extend"
      onSubmit={(field) =>
        change(
          'PATCH',
          path,
          { extend: field('extend'), by: field('by') },
          (longer: Silence) => `It now lasts ${describeTimes(longer, dayAndMinute)}.`,
        )
      }
    >
      <Conditions match={match} />
      <div class="fields">
        <label class="wide">
          It ends {until && dayAndMinute(until)}. Add
          <select name="extend">
            <Lengths first={1} />
          </select>
        </label>
        <NameField />
      </div>
    </Dialog>
  );
  const remove = (
    <Dialog
      title="Remove this silence"
      action="Remove"
      onSubmit={(field) => change('DELETE', withQuery(path, authorOf(field)), undefined, () => 'Silence removed.')}
    >
      <Conditions match={match} />
      <p class="quiet">Channels will be told of the alerts that it covers and that are still firing.</p>
      <NoteFields />
    </Dialog>
  );
  return (
    <div class="acts">
      {until && <DialogButton opens={extend}>Extend</DialogButton>}
      <DialogButton opens={<SilenceDialog title="Edit this silence" edited={silence} />}>Edit</DialogButton>
      <DialogButton opens={remove}>Remove</DialogButton>
    </div>
  );
}

function Row({ silence }: { silence: Silence }): VNode {
  const { id, match, active, alerts, configured, by, comment } = silence;
  return (
    <tr>
      <td class="tight">
        <Tag tone={active ? 'good' : ''}>{active ? 'active' : 'waiting'}</Tag>
      </td>
      <td class="whole">
        <Conditions match={match} />
        <div class="sub">
          <Outside text={[comment, by, id].filter(Boolean).join(' · ')} />
        </div>
      </td>
      <td>{describeTimes(silence, dayAndMinute)}</td>
      <td class="number" data-unit={alerts === 1 ? 'alert' : 'alerts'}>
        <a
          class="row-link"
          href={pageLink('alerts', { view: 'silenced', silencedBy: id })}
          aria-label={`${grouped(alerts)} alerts that it covers`}
        >
          {grouped(alerts)}
        </a>
      </td>
      <td class="number quiet buttons">
        {configured ? (
          'in the configuration'
        ) : (
          <Allowed>
            <Changes silence={silence} />
          </Allowed>
        )}
      </td>
    </tr>
  );
}

export function SilenceTable({ silences }: { silences: Silence[] }): VNode {
  const [rows, sorting] = useSorted(silences, {
    '-State': ({ active }) => Number(active),
    Covers: ({ match }) => describeMatch(match).join(),
    When: ({ until }) => until,
    '-Alerts': ({ alerts }) => alerts,
  });
  return (
    <Table kind="stacked" heads={['State', 'Covers', 'When', 'Alerts.number', 'Change.unseen']} sorting={sorting}>
      {rows.map((silence) => (
        <Row key={silence.id} silence={silence} />
      ))}
    </Table>
  );
}
