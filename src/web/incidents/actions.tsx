import type { VNode } from 'preact';
import type { Incident } from '../../api/incidents/responses.ts';
import { WorkButtons } from '../alerts/actions.tsx';
import { change } from '../live.ts';
import { Lengths } from '../maintenance/when.tsx';
import { type Children, Outside } from '../parts/basics.tsx';
import { authorOf, Dialog, NoteFields } from '../parts/dialog.tsx';
import { AssignButton } from '../people/assign.tsx';

export function IncidentButtons({ incident, children }: Children & { incident: Incident }): VNode {
  const path = `/incidents/${encodeURIComponent(incident.id)}`;
  const subject = (
    <p>
      <Outside text={incident.summary} />
    </p>
  );
  const silence = (
    <Dialog
      title="Silence this incident"
      action="Silence"
      onSubmit={(field) =>
        change('POST', `${path}/silence`, { for: field('for'), ...authorOf(field) }, () => 'Incident silenced.')
      }
    >
      {subject}
      <label>
        For
        <select name="for">
          <Lengths first={1} />
        </select>
      </label>
      <NoteFields />
      <p class="quiet">No message is sent about its alerts, or about those that join it.</p>
    </Dialog>
  );
  return (
    <WorkButtons
      subject={subject}
      isAcknowledged={incident.acknowledged !== undefined}
      act={(name, done, author) => change('POST', `${path}/${name}`, author, () => `Incident ${done}.`)}
      silence={silence}
    >
      <AssignButton path={path} subject={incident} />
      {children}
    </WorkButtons>
  );
}
