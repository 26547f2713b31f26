import type { VNode } from 'preact';
import type { Handover } from '../../api/history/responses.ts';
import { grouped } from '../../core/counted.ts';
import { Handling } from '../alerts/table.tsx';
import { dayAndMinute } from '../format.ts';
import { ActionList } from '../history/actions.tsx';
import { handoverText } from '../history/handover-text.ts';
import { IncidentList, PastIncidents } from '../history/incident-list.tsx';
import { type Resource, useResource } from '../live.ts';
import { SilenceTable } from '../maintenance/table.tsx';
import { Card, Loaded, Outside, Tag } from '../parts/basics.tsx';
import { Choice, type Choices, TimeBox } from '../parts/controls.tsx';
import { CopyDialog } from '../parts/copy-dialog.tsx';
import { dialog } from '../parts/dialog.tsx';
import { AssignButton } from '../people/assign.tsx';
import { NoteButton, NoteText } from '../people/notes.tsx';
import type { PageProps } from './page.ts';

const SHIFTS: Choices = [
  ['8h', 'The last 8 hours'],
  ['', 'The last 12 hours'],
  ['24h', 'The last 24 hours'],
  ['3d', 'The last 3 days'],
  ['7d', 'The last 7 days'],
  ['time', 'Since a time…'],
];

function Standing({ acknowledged, assignee, silenced, lastNote }: Handover['open'][number]): VNode {
  return (
    <>
      <div class="sub">
        {!acknowledged && !assignee && !silenced && <Tag tone="bad">nobody has it</Tag>}
        <Handling acknowledged={acknowledged} assignee={assignee} />
        {silenced && <Tag>silenced</Tag>}
        {acknowledged?.comment && <Outside text={acknowledged.comment} />}
      </div>
      {lastNote && <NoteText text={[lastNote.by, lastNote.text].filter(Boolean).join(': ')} />}
    </>
  );
}

function Report({ handover }: { handover: Handover }): VNode {
  const { open, resolved, actions, silences, totals, since } = handover;
  const tiles: [string, number][] = [
    ['still open', totals.open],
    ['incidents began', totals.began],
    ['ended', totals.resolved],
    ['actions', totals.actions],
    ['routine alerts', totals.routine],
  ];
  return (
    <>
      {handover.behind && <p class="notice">The latest changes are not in history yet.</p>}
      <section class="tiles" aria-label={`Since ${dayAndMinute(since)}`}>
        {tiles.map(([name, count]) => (
          <div key={name} class={count === 0 ? 'tile none' : 'tile'}>
            <strong>{grouped(count)}</strong> {name}
          </div>
        ))}
      </section>
      <div class="columns">
        <div>
          <Card title="Still open">
            <IncidentList
              rows={open}
              total={totals.open}
              lastHead="Pass on.unseen"
              below={(incident) => <Standing {...incident} />}
              last={(incident) => (
                <div class="acts">
                  <NoteButton path={`/incidents/${incident.id}`} summary={incident.summary} />
                  <AssignButton path={`/incidents/${incident.id}`} subject={incident} />
                </div>
              )}
            />
          </Card>
          {silences.length > 0 && (
            <Card title="Maintenance and silences">
              <SilenceTable silences={silences} />
            </Card>
          )}
          <Card title={`Ended since ${dayAndMinute(since)}`}>
            <PastIncidents incidents={resolved} total={totals.resolved} />
          </Card>
        </div>
        <div>
          <Card title="Who did what">
            <ActionList actions={actions} total={totals.actions} />
          </Card>
        </div>
      </div>
    </>
  );
}

export function HandoverPage({ params: { shift, since } }: PageProps): VNode {
  const found = useResource<Handover>('/handover', { since: shift === 'time' ? since : shift }, 'slowly');
  const text = (): Resource<string> => ({ data: found.data && handoverText(found.data), error: found.error });
  return (
    <>
      <header class="heading">
        <h1>Handover</h1>
        <div class="acts">
          <Choice name="shift" label="How far back" choices={SHIFTS} />
          {shift === 'time' && <TimeBox name="since" label="Since" />}
          <button
            type="button"
            class="primary"
            disabled={!found.data}
            onClick={() =>
              dialog.set(<CopyDialog title="The handover as text" label="Handover" wrap="soft" text={text()} />)
            }
          >
            Copy as text
          </button>
        </div>
      </header>
      <Loaded from={found}>{(handover) => <Report handover={handover} />}</Loaded>
    </>
  );
}
