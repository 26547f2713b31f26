import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Alert } from '../../api/alerts/responses.ts';
import type { Tuning } from '../../api/tunings/responses.ts';
import { counted } from '../../core/counted.ts';
import { SEVERITIES } from '../../core/model/severity.ts';
import { printable } from '../../core/printable.ts';
import { Reach } from '../alerts/conditions.tsx';
import { type Match, matchOf } from '../alerts/match.ts';
import { change } from '../live.ts';
import { Outside } from '../parts/basics.tsx';
import { type Option, Options } from '../parts/controls.tsx';
import { authorOf, Dialog, DialogButton, type Fields, NoteFields } from '../parts/dialog.tsx';

/** An alert, or what a trap would raise. */
export interface Tunable
  extends Pick<Alert, 'id' | 'rule' | 'device' | 'key' | 'labels' | 'severity' | 'summary' | 'routine'> {
  /** Leaves alone what other traps raise through the same rule. */
  onlyTrap?: string | undefined;
}

type Decision = NonNullable<Tuning['treat']> | 'severity';

const DECISIONS: Option<Decision>[] = [
  ['routine', 'This is routine', 'People get no message. Webhooks and other tools still do.'],
  ['important', 'This is important', 'It is never judged routine.'],
  ['ignore', 'Ignore this', 'No channel is told. It stays among the routine alerts.'],
  ['severity', 'Change its severity'],
];

const OFFERED_LABELS = 4;
/** Polls add these, and they name a single device. */
const OWN_LABEL = /^sys[A-Z]/;

function scopesOf(subject: Tunable): [text: string, match: Match][] {
  const { rule, device, key, labels } = subject;
  const parts = Object.entries(key).map((part) => part.join(' '));
  const shared = Object.entries(labels).filter(([name, value]) => value && !OWN_LABEL.test(name));
  const scopes: [string, Match][] = [
    [`On ${device}`, { rule: [rule], device: [device] }],
    ...shared
      .slice(0, OFFERED_LABELS)
      .map(([name, value]): [string, Match] => [`Wherever ${name} is ${value}`, { rule: [rule], [name]: [value] }]),
    ['Everywhere', { rule: [rule] }],
  ];
  return parts.length > 0 ? [[`Only ${parts.join(', ')} on ${device}`, matchOf(subject)], ...scopes] : scopes;
}

function TuneDialog({ subject }: { subject: Tunable }): VNode {
  const { onlyTrap, rule, routine, severity, summary } = subject;
  const scopes = scopesOf(subject);
  const [decision, setDecision] = useState<Decision>(routine ? 'important' : 'routine');
  const [scope, setScope] = useState(0);
  const match = { ...scopes[scope]?.[1], ...(onlyTrap && { trap: [onlyTrap] }) };
  const submit = (field: Fields): Promise<void> =>
    change(
      'POST',
      '/tunings',
      {
        match,
        ...(decision === 'severity' ? { severity: field('severity') } : { treat: decision }),
        ...authorOf(field),
      },
      ({ alerts }: Tuning) => `Tuned, with ${counted(alerts, 'firing alert')}. Undo it under Tuning.`,
    );
  return (
    <Dialog title="Tune" action="Apply" onSubmit={submit}>
      <p>
        <Outside text={summary} />
      </p>
      <Options legend="From now on" options={DECISIONS} value={decision} onChange={setDecision} />
      {decision === 'severity' && (
        <label>
          New severity
          <select name="severity" required>
            <option value="">It is {severity} now</option>
            {SEVERITIES.toReversed().map((name) => (
              <option key={name}>{name}</option>
            ))}
          </select>
        </label>
      )}
      <Options
        legend={`For alerts of ${rule}`}
        options={scopes.map(([text], at) => [at, printable(text)])}
        value={scope}
        onChange={setScope}
      />
      <Reach match={match} />
      <NoteFields />
    </Dialog>
  );
}

export function TuneButton({ subject, label = 'Tune' }: { subject: Tunable; label?: string }): VNode {
  return (
    <DialogButton shortcut="t" opens={<TuneDialog subject={subject} />}>
      {label}
    </DialogButton>
  );
}
