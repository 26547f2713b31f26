import type { VNode } from 'preact';
import type { Acted, Alert } from '../../api/alerts/responses.ts';
import { matchFrom } from '../../api/alerts/silence-words.ts';
import { counted } from '../../core/counted.ts';
import { change } from '../live.ts';
import { SilenceDialog } from '../maintenance/silence-dialog.tsx';
import { type Children, complain, Outside } from '../parts/basics.tsx';
import { authorOf, Dialog, DialogButton, dialog, NoteFields } from '../parts/dialog.tsx';
import { Allowed, myName } from '../people/me.tsx';
import type { Query } from '../route.ts';
import { type Match, matchOf } from './match.ts';

/** Some alerts, or all that match a filter. */
export type Target = { alerts: Alert[] } | { filter: Query; count: number };

/** Covers these alerts and no others; a filter's is only a start, and the dialog shows its reach. */
function matchFor(target: Target): Match {
  if ('filter' in target) {
    const { rule, device, severity, incident, group } = target.filter;
    const named = Object.entries({ rule, device, severity, incident }).flatMap(([name, value]) =>
      value ? `${name}=${value}` : [],
    );
    return matchFrom([...named, ...[group ?? []].flat().map(String)]) ?? {};
  }
  const [only, another] = target.alerts;
  return only && !another ? matchOf(only) : { id: target.alerts.map(({ id }) => id) };
}

function send(name: string, done: string, target: Target, author: object): Promise<void> {
  const choice = 'filter' in target ? { filter: target.filter } : { ids: target.alerts.map(({ id }) => id) };
  return change(
    'POST',
    `/alerts/${name}`,
    { ...choice, ...author },
    ({ count }: Acted) => `${counted(count, 'alert')} ${done}.`,
  );
}

function Subject({ target }: { target: Target }): VNode {
  if ('filter' in target)
    return <p>Every firing alert that matches the filter: {counted(target.count, 'alert')} now.</p>;
  const [only, another] = target.alerts;
  return <p>{only && !another ? <Outside text={only.summary} /> : counted(target.alerts.length, 'alert')}</p>;
}

interface WorkButtonsProps extends Children {
  subject: VNode;
  isAcknowledged: boolean;
  act(name: string, done: string, author: object): Promise<void>;
  silence: VNode;
}

/** What is done to firing alerts and incidents alike. Further buttons are its children. */
export function WorkButtons({ subject, isAcknowledged, act, silence, children }: WorkButtonsProps): VNode {
  const acknowledge = (
    <Dialog
      title="Acknowledge"
      action="Acknowledge"
      onSubmit={(field) => act('acknowledge', 'acknowledged', authorOf(field))}
    >
      {subject}
      <NoteFields />
      <p class="quiet">It stays firing, with no more reminders or escalation.</p>
    </Dialog>
  );
  const unacknowledge = (): Promise<void> =>
    act('unacknowledge', 'no longer acknowledged', { by: myName() }).catch(complain);
  const resolve = (
    <Dialog title="Resolve" action="Resolve" onSubmit={(field) => act('resolve', 'resolved', authorOf(field))}>
      {subject}
      <NoteFields />
      <p class="quiet">Channels are told. If the device reports the problem again, it fires again.</p>
    </Dialog>
  );
  return (
    <Allowed>
      <div class="acts">
        <button type="button" data-key="a" onClick={isAcknowledged ? unacknowledge : () => dialog.set(acknowledge)}>
          {isAcknowledged ? 'Unacknowledge' : 'Acknowledge'}
        </button>
        <DialogButton shortcut="s" opens={silence}>
          Silence
        </DialogButton>
        <DialogButton shortcut="r" opens={resolve}>
          Resolve
        </DialogButton>
        {children}
      </div>
    </Allowed>
  );
}

export function ActionButtons({ target, onDone, children }: Children & { target: Target; onDone?: () => void }): VNode {
  return (
    <WorkButtons
      subject={<Subject target={target} />}
      isAcknowledged={'alerts' in target && target.alerts.every(({ acknowledged }) => acknowledged)}
      act={(name, done, author) => send(name, done, target, author).then(onDone)}
      silence={<SilenceDialog title="Silence" match={matchFor(target)} onDone={onDone} />}
    >
      {children}
    </WorkButtons>
  );
}
