import type { VNode } from 'preact';
import { describeMatch } from '../../api/alerts/silence-words.ts';
import type { Tuning, TuningPage } from '../../api/tunings/responses.ts';
import { grouped } from '../../core/counted.ts';
import { Conditions } from '../alerts/conditions.tsx';
import { download } from '../api.ts';
import { change, useResource } from '../live.ts';
import { Card, complain, Empty, Loaded, Outside, SeverityBadge, Tag, Time } from '../parts/basics.tsx';
import { authorOf, Dialog, DialogButton, NoteFields } from '../parts/dialog.tsx';
import { Table, useSorted } from '../parts/table.tsx';
import { pageLink, withQuery } from '../route.ts';

function UndoDialog({ tuning: { id, match } }: { tuning: Tuning }): VNode {
  const path = `/tunings/${encodeURIComponent(id)}`;
  return (
    <Dialog
      title="Undo this tuning"
      action="Undo"
      onSubmit={(field) => change('DELETE', withQuery(path, authorOf(field)), undefined, () => 'Tuning undone.')}
    >
      <Conditions match={match} />
      <p class="quiet">These alerts are again as the rules say, the firing ones too.</p>
      <NoteFields />
    </Dialog>
  );
}

function Row({ tuning }: { tuning: Tuning }): VNode {
  const { match, treat, severity, comment, by, at, alerts, configured } = tuning;
  return (
    <tr>
      <td class="tight">
        {treat && <Tag tone={treat === 'important' ? 'notable' : ''}>{treat}</Tag>}{' '}
        {severity && <SeverityBadge severity={severity} />}
      </td>
      <td class="whole">
        <Conditions match={match} />
        <div class="sub">{comment && <Outside text={comment} />}</div>
      </td>
      <td class="name">{by && <Outside text={by} />}</td>
      <td class="tight quiet">{at && <Time at={at} />}</td>
      <td class="number" data-unit="firing">
        {grouped(alerts)}
      </td>
      <td class="number quiet buttons">
        {configured ? 'in the configuration' : <DialogButton opens={<UndoDialog tuning={tuning} />}>Undo</DialogButton>}
      </td>
    </tr>
  );
}

function TuningTable({ tunings }: { tunings: Tuning[] }): VNode {
  const [rows, sorting] = useSorted(tunings, {
    Makes: ({ treat, severity }) => treat ?? severity,
    Covers: ({ match }) => describeMatch(match).join(),
    By: ({ by }) => by,
    '-Made': ({ at }) => at,
    '-Firing': ({ alerts }) => alerts,
  });
  return (
    <Table kind="stacked" heads={['Makes', 'Covers', 'By', 'Made', 'Firing.number', 'Undo.unseen']} sorting={sorting}>
      {rows.map((tuning) => (
        <Row key={tuning.id} tuning={tuning} />
      ))}
    </Table>
  );
}

export function TuningsPage(): VNode {
  const page = useResource<TuningPage>('/tunings', {}, 'slowly');
  return (
    <>
      <header class="heading">
        <h1>Tunings</h1>
        <button
          type="button"
          title="As the configuration file takes them"
          onClick={() => download('/tunings.yaml', {}, 'tunings.yaml').catch(complain)}
        >
          Export YAML
        </button>
      </header>
      <Card>
        <Loaded from={page}>
          {({ tunings }) =>
            tunings.length === 0 ? (
              <Empty title="No tunings">
                <em>Tune</em>, on an alert or a trap, makes it routine, ignores it or changes its severity. Begin with{' '}
                <a href={pageLink('noisiest')}>the week's noisiest alerts</a>.
              </Empty>
            ) : (
              <TuningTable tunings={tunings} />
            )
          }
        </Loaded>
      </Card>
    </>
  );
}
