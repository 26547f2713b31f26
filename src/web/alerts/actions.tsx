import type { VNode } from 'preact';
import type { Acted, Alert } from '../../api/alerts/responses.ts';
import { counted } from '../../core/counted.ts';
import { change } from '../live.ts';
import { complain, Outside } from '../parts/basics.tsx';
import { Dialog, dialog, NoteFields } from '../parts/dialog.tsx';
import type { Query } from '../route.ts';
import { SilenceDialog } from './silence-dialog.tsx';

/** Some alerts, or all that match a filter. */
export type Target = { alerts: Alert[] } | { filter: Query; count: number };

/** Conditions that cover these alerts and no others; a filter's are only a start, and the dialog shows their reach. */
function conditionsFor(target: Target): string[] {
  if ('filter' in target) {
    const { rule, device, severity, group } = target.filter;
    const named = Object.entries({ rule, device, severity }).flatMap(([name, value]) =>
      value ? `${name}=${value}` : [],
    );
    return [...named, ...[group ?? []].flat().map(String)];
  }
  const [only, another] = target.alerts;
  if (!only || another) return target.alerts.map(({ id }) => `id=${id}`);
  const key = Object.entries(only.key).map(([name, value]) => `${name}=${value}`);
  // A key that is not one plain line, or that a label of the same name hides, cannot be written as a condition.
  const isPlain =
    key.every((part) => !/[\n\r]|=~|\s$|=\s/.test(part)) &&
    !Object.keys(only.key).some((name) => name in only || name in only.labels);
  return [`device=${only.device}`, `rule=${only.rule}`, ...(isPlain ? key : [`id=${only.id}`])];
}

function send(name: string, done: string, target: Target, note = {}): Promise<void> {
  const choice = 'filter' in target ? { filter: target.filter } : { ids: target.alerts.map(({ id }) => id) };
  return change(
    'POST',
    `/alerts/${name}`,
    { ...choice, ...note },
    ({ count }: Acted) => `${counted(count, 'alert')} ${done}.`,
  );
}

function Subject({ target }: { target: Target }): VNode {
  if ('filter' in target)
    return <p>Every firing alert that matches the filter: {counted(target.count, 'alert')} now.</p>;
  const [only, another] = target.alerts;
  return <p>{only && !another ? <Outside text={only.summary} /> : counted(target.alerts.length, 'alert')}</p>;
}

export function ActionButtons({ target, onDone }: { target: Target; onDone?: () => void }): VNode {
  const isAcknowledged = 'alerts' in target && target.alerts.every(({ acknowledged }) => acknowledged);
  const unacknowledge = (): Promise<void> =>
    send('unacknowledge', 'no longer acknowledged', target).then(onDone, complain);
  const acknowledge = (): void =>
    dialog.set(
      <Dialog
        title="Acknowledge"
        action="Acknowledge"
        onSubmit={(field) =>
          send('acknowledge', 'acknowledged', target, { by: field('by'), comment: field('comment') }).then(onDone)
        }
      >
        <Subject target={target} />
        <NoteFields />
        <p class="quiet">An acknowledged alert stays firing, with no more reminders or escalation.</p>
      </Dialog>,
    );
  const resolve = (): void =>
    dialog.set(
      <Dialog title="Resolve" action="Resolve" onSubmit={() => send('resolve', 'resolved', target).then(onDone)}>
        <Subject target={target} />
        <p class="quiet">Channels are told. If the device reports the problem again, it fires again.</p>
      </Dialog>,
    );
  return (
    <div class="acts">
      <button type="button" data-key="a" onClick={isAcknowledged ? unacknowledge : acknowledge}>
        {isAcknowledged ? 'Unacknowledge' : 'Acknowledge'}
      </button>
      <button
        type="button"
        data-key="s"
        onClick={() => dialog.set(<SilenceDialog conditions={conditionsFor(target)} onDone={onDone} />)}
      >
        Silence
      </button>
      <button type="button" data-key="r" onClick={resolve}>
        Resolve
      </button>
    </div>
  );
}
