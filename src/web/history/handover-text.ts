import { describeMatch, describeTimes } from '../../api/alerts/silence-words.ts';
import type { Handover } from '../../api/history/responses.ts';
import { grouped } from '../../core/counted.ts';
import { printable } from '../../core/printable.ts';
import { dayAndMinute, lasted } from '../format.ts';

type Parts = (string | false | null | undefined)[];

function section(title: string, items: Parts[], total = items.length): string {
  const lines = items.map((parts) => `- ${printable(parts.filter(Boolean).join('; ').replace(/\s+/g, ' '))}`);
  const more = total > items.length ? [`- and ${grouped(total - items.length)} more`] : [];
  return [`${title}: ${total === 0 ? 'none' : grouped(total)}`, ...lines, ...more].join('\n');
}

/** To paste into a chat or a mail. */
export function handoverText({ since, until, open, resolved, actions, silences, totals }: Handover): string {
  const { timeZone } = Intl.DateTimeFormat().resolvedOptions();
  const stillOpen = open.map(({ severity, summary, firedAt, acknowledged, assignee, silenced, lastNote }) => [
    `${severity.toUpperCase()} ${summary}`,
    `since ${dayAndMinute(firedAt)}`,
    acknowledged ? `acknowledged${acknowledged.by ? ` by ${acknowledged.by}` : ''}` : 'not acknowledged',
    acknowledged?.comment,
    assignee && `assigned to ${assignee}`,
    silenced && 'silenced',
    lastNote && `note: ${lastNote.text}`,
  ]);
  const ended = resolved.map(({ severity, summary, firedAt, resolvedAt }) => [
    `${severity.toUpperCase()} ${summary}`,
    dayAndMinute(firedAt),
    resolvedAt && `for ${lasted(firedAt, resolvedAt)}`,
  ]);
  const quiet = silences.map((one) => [
    describeMatch(one.match).join(' '),
    describeTimes(one, dayAndMinute),
    one.comment,
  ]);
  const done = actions.map(({ at, by, summary, comment }) => [dayAndMinute(at), by, summary, comment]);
  return [
    `Handover from ${dayAndMinute(since)} to ${dayAndMinute(until)} (${timeZone})`,
    section('Still open', stillOpen, totals.open),
    section('Ended', ended, totals.resolved),
    section('Maintenance and silences', quiet),
    section('Actions', done, totals.actions),
  ].join('\n\n');
}
