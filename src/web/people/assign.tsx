import type { VNode } from 'preact';
import type { UserList } from '../../api/auth/responses.ts';
import type { Assigned } from '../../api/history/responses.ts';
import { change, useResource } from '../live.ts';
import { Outside } from '../parts/basics.tsx';
import { authorOf, Dialog, DialogButton, NoteFields } from '../parts/dialog.tsx';
import { myName } from './me.tsx';

interface AssignProps {
  /** Of the alert or the incident, in the API. */
  path: string;
  subject: { summary: string; assignee?: string | undefined };
}

function AssignDialog({ path, subject }: AssignProps): VNode {
  const users = useResource<UserList>('/users', {}, false).data?.users ?? [];
  const names = new Set([myName(), ...users.filter(({ role }) => role !== 'viewer').map(({ name }) => name)]);
  return (
    <Dialog
      title="Assign"
      action="Assign"
      onSubmit={(field) =>
        change('POST', `${path}/assign`, { to: field('to') ?? null, ...authorOf(field) }, ({ assignee }: Assigned) =>
          assignee ? `Assigned to ${assignee}.` : 'Assigned to nobody.',
        )
      }
    >
      <p>
        <Outside text={subject.summary} />
      </p>
      <label>
        To
        <input
          name="to"
          list="people"
          maxLength={100}
          autocomplete="off"
          placeholder="Nobody"
          defaultValue={subject.assignee ?? myName()}
          onFocus={({ currentTarget }) => currentTarget.select()}
        />
      </label>
      <datalist id="people">{[...names].map((name) => name && <option key={name} value={name} />)}</datalist>
      <NoteFields />
    </Dialog>
  );
}

export function AssignButton(props: AssignProps): VNode {
  return <DialogButton opens={<AssignDialog {...props} />}>Assign</DialogButton>;
}
