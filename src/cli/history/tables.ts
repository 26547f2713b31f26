import { describeMatch, describeTimes } from '../../api/alerts/silence-words.ts';
import type * as answers from '../../api/history/responses.ts';
import { counted, grouped } from '../../core/counted.ts';
import { formatDuration, MINUTE } from '../../core/duration.ts';
import type { Severity } from '../../core/model/severity.ts';
import { age, type Cell, columns, SEVERITY_STYLES } from '../columns.ts';

/** A list for people. */
export interface Table<Item> {
  heads: string[];
  row(item: Item): Cell[];
}

/** By this host's clock. */
function local(time: string): string {
  const date = new Date(time);
  return new Date(date.getTime() - date.getTimezoneOffset() * MINUTE).toISOString().slice(0, 19).replace('T', ' ');
}

const graded = (severity: Severity): Cell => [severity, SEVERITY_STYLES[severity]];

function lasted({ status, firedAt, resolvedAt }: Pick<answers.Episode, 'status' | 'firedAt' | 'resolvedAt'>): string {
  if (resolvedAt === null) return status === 'firing' ? 'firing' : 'unknown';
  return formatDuration(Date.parse(resolvedAt) - Date.parse(firedAt));
}

export const EPISODES: Table<answers.Episode> = {
  heads: ['FIRED', 'LASTED', 'SEVERITY', 'DEVICE', 'WHO', 'SUMMARY'],
  row: (episode) => [
    local(episode.firedAt),
    lasted(episode),
    graded(episode.severity),
    episode.device,
    [...new Set([episode.acknowledged?.by, episode.assignee])].filter(Boolean).join(', '),
    episode.summary,
  ],
};

export const INCIDENTS: Table<answers.PastIncident> = {
  heads: ['BEGAN', 'LASTED', 'SEVERITY', 'ALERTS', 'WHO', 'SUMMARY'],
  row: (one) => [
    local(one.firedAt),
    lasted(one),
    graded(one.severity),
    grouped(one.alerts),
    one.assignee ?? '',
    one.summary,
  ],
};

export const ACTIONS: Table<answers.Action> = {
  heads: ['WHEN', 'WHO', 'WHAT'],
  row: ({ at, by, summary, comment }) => [local(at), by ?? '', comment ? `${summary} ("${comment}")` : summary],
};

export const NOTES: Table<answers.Note> = {
  heads: ['WHEN', 'WHO', 'ON', 'NOTE'],
  row: ({ at, by, summary, text }) => [local(at), by ?? '', summary, text],
};

export const MESSAGES: Table<answers.PastMessage> = {
  heads: ['WHEN', 'CHANNEL', 'OUTCOME', 'ALERTS', 'ABOUT'],
  row: (one) => [local(one.at), one.channel, one.outcome ?? '', grouped(one.alerts), one.summary ?? one.text ?? ''],
};

export const NOISIEST: Table<answers.Noisiest['alerts'][number]> = {
  heads: ['FIRED', 'ROUTINE', 'RULE', 'DEVICE', 'SUMMARY'],
  row: (one) => [grouped(one.episodes), grouped(one.routine), one.rule, one.device, one.summary],
};

export const RULES: Table<answers.RuleCounts['rules'][number]> = {
  heads: ['FIRED', 'ROUTINE', 'DEVICES', 'LAST', 'RULE'],
  row: (one) => [grouped(one.episodes), grouped(one.routine), grouped(one.devices), local(one.lastFiredAt), one.rule],
};

const OPEN: Table<answers.Handover['open'][number]> = {
  heads: ['ID', 'SEVERITY', 'AGE', 'WHO', 'SUMMARY'],
  row: ({ id, severity, firedAt, assignee, acknowledged, silenced, summary, lastNote }) => [
    id,
    graded(severity),
    age(firedAt),
    assignee ?? acknowledged?.by ?? (silenced ? 'silenced' : 'nobody'),
    lastNote ? `${summary} ("${lastNote.text}")` : summary,
  ],
};

const SILENCES: Table<answers.Handover['silences'][number]> = {
  heads: ['MATCH', 'WHEN', 'NOTE'],
  row: (one) => [
    describeMatch(one.match).join(' '),
    describeTimes(one, local),
    [one.by, one.comment].filter(Boolean).join(': '),
  ],
};

function section<Item>(title: string, { heads, row }: Table<Item>, items: Item[], total = items.length): string[] {
  if (total === 0) return ['', `${title}: none`];
  const shown = total > items.length ? `${grouped(items.length)} of ${grouped(total)}` : grouped(total);
  return ['', `${title} (${shown})`, ...columns(items.map(row), heads).map((line) => `  ${line}`)];
}

export function handoverLines({ since, open, resolved, actions, silences, totals }: answers.Handover): string[] {
  return [
    `Since ${local(since)}: ${counted(totals.began, 'incident')} began, and ${counted(totals.routine, 'routine alert')} fired.`,
    ...section('Open now', OPEN, open, totals.open),
    ...section('Ended', INCIDENTS, resolved, totals.resolved),
    ...section('Actions', ACTIONS, actions, totals.actions),
    ...section('Silences', SILENCES, silences),
  ];
}
