import { formatDuration } from '../../core/duration.ts';
import type { Labels } from '../../core/model/device.ts';
import type { Severity } from '../../core/model/severity.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import { stemsOf } from '../infer/stems.ts';
import { ENDING, FILLER } from '../infer/vocabulary.ts';
import { listValues, oneLine, readableVarbinds, shownVarbinds, textOf } from '../values.ts';

// An alert's severity and words with no reading: what the definition states, and the values as they came.

/** The words of `--#SEVERITY`, of X.733 and of syslog. */
const SEVERITY_WORDS: [RegExp, Severity][] = [
  [/^(critical|fatal|emergency|emergencies|non-?recoverable)$/i, 'critical'],
  [/^(major|severe|alerts?|errors?)$/i, 'major'],
  [/^minor$/i, 'minor'],
  [/^warn(ings?)?$/i, 'warning'],
  [/^(info(rmation(al)?)?|normal|notice|notifications?|debug(ging)?|clear(ed)?|ok)$/i, 'info'],
];

function severityNamed(word: string): Severity | undefined {
  return SEVERITY_WORDS.find(([pattern]) => pattern.test(word))?.[1];
}

function isSeverityObject({ name, syntax }: MibNode): boolean {
  return /severity(level)?$/i.test(name) && syntax?.labels !== undefined;
}

function soundsLikeRecovery(name: string): boolean {
  const [last = '', before] = stemsOf(name)
    .filter((stem) => !FILLER.has(stem))
    .reverse();
  return before !== 'not' && (ENDING.has(last) || /^(up|online|establish|success|complete)$/.test(last));
}

const usualSeverities = new WeakMap<MibNode, Severity>();

/** What the definition alone says. */
function usualSeverity(notification: MibNode): Severity {
  let severity = usualSeverities.get(notification);
  if (!severity) {
    const guess = soundsLikeRecovery(notification.name) ? 'info' : 'warning';
    severity = severityNamed(notification.annotations?.severity ?? '') ?? guess;
    usualSeverities.set(notification, severity);
  }
  return severity;
}

/** From the MIB's annotation, else from a varbind that states it. */
export function plainSeverity({ notification, varbinds }: TrapEvent): Severity {
  if (!notification) return 'warning';
  const stated = notification.annotations?.severity
    ? undefined
    : varbinds.find(({ node }) => node && isSeverityObject(node));
  return (stated && severityNamed(stated.text)) ?? usualSeverity(notification);
}

/** The MIB's `--#SUMMARY` with the trap's values. Null where there is none. */
export function annotatedSummary(event: TrapEvent, write: (varbind: EventVarbind) => string = textOf): string | null {
  const annotations = event.notification?.annotations;
  if (!annotations?.summary) return null;
  let used = 0;
  const text = annotations.summary.replace(/%(?:%|[-\d.]*l?[sduixX])/g, (mark) => {
    if (mark === '%%') return '%';
    const position = annotations.arguments?.length ? annotations.arguments[used] : used;
    used++;
    const argument = position === undefined ? undefined : argumentOf(event, position);
    return argument ? write(argument) : '';
  });
  // A summary of only "%s" says nothing where the device leaves that varbind out.
  return /[\p{L}\p{N}]/u.test(text) ? text : null;
}

/** `absent` is how long the trap has stayed away, for a rule that waits for it. */
export function plainSummary(event: TrapEvent, key: Labels, absent?: number): string {
  const { notification, device } = event;
  const name = notification ? notification.annotations?.type || notification.name : `Trap ${event.trapOid}`;
  const values = readableVarbinds(event);
  const about = listValues(
    Object.fromEntries(Object.entries(key).filter(([part, value]) => value && !/^oid\d*$/.test(part))),
  );
  const place = about ? `${device.name} (${about})` : device.name;
  if (absent) return oneLine(`No ${event.trap ?? event.trapOid} from ${place} for ${formatDuration(absent)}`);
  const annotated = annotatedSummary(event);
  if (annotated) return oneLine(annotated);
  const rest = listValues(Object.fromEntries(Object.entries(values).filter(([part]) => !Object.hasOwn(key, part))));
  return oneLine(`${name} on ${place}${rest ? `: ${rest}` : ''}`);
}

function argumentOf(event: TrapEvent, position: number): EventVarbind | undefined {
  const name = event.notification?.objects?.[position]?.name;
  const shown = shownVarbinds(event);
  const varbind = shown.find((one) => one.name === name) ?? event.varbinds[position];
  return varbind && shown.includes(varbind) ? varbind : undefined;
}
