import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import { text } from '../../core/input/fields.ts';
import { printable } from '../../core/printable.ts';
import { firingKey, type NoteRow, packList, unpackList, wordsOf } from '../../pipeline/history/sql/rows.ts';
import { authorFields } from '../fields.ts';
import { HttpError } from '../http-error.ts';
import { type Operation, operation } from '../operation.ts';
import type { Services } from '../services.ts';
import { currentHistory, historyOf } from './access.ts';
import { alertsOfIncident, devicesOf } from './action-record.ts';
import { authoredQuery, filterOf } from './filter.ts';
import { noteJson } from './json.ts';
import * as answers from './responses.ts';

const LONGEST_NOTE = 10_000;
const NEWEST = { limit: 1, offset: 0 };

/** What takes a note or an assignee. */
interface Subject extends Pick<NoteRow, 'alert' | 'fired_at' | 'incident' | 'summary'> {
  devices: string[];
  /** Of its assignment. */
  key: string;
  /** The keys of its alerts' own assignments. */
  under: string[];
}

/** Its latest firing. */
async function alertSubject(services: Services, id: string): Promise<Subject | undefined> {
  const known = (await services.cache.current()).alerts.get(id);
  const found = known
    ? { ...known, fired_at: Math.round(known.firstSeen) }
    : (await historyOf(services).scans.run('episodes', { alert: id }, NEWEST)).rows[0];
  if (!found) return undefined;
  const { fired_at, incident = null, summary, device } = found;
  return { alert: id, fired_at, incident, summary, devices: [device], key: firingKey(id, fired_at), under: [] };
}

async function incidentSubject(services: Services, id: string): Promise<Subject | undefined> {
  const alerts = await alertsOfIncident(services, id);
  const { history } = await currentHistory(services);
  const [stored] = (await history.reads.run('incidents', { incident: id }, NEWEST)).rows;
  const summary = stored?.summary ?? alerts[0]?.summary;
  if (summary === undefined) return undefined;
  const devices = [...new Set([...unpackList(stored?.devices ?? null), ...devicesOf(alerts)])];
  const under = alerts.map((alert) => firingKey(alert.id, alert.firstSeen));
  return { alert: null, fired_at: null, incident: id, summary, devices, key: id, under };
}

const noteText = text
  .transform((value) => value.trim())
  .refine(Boolean, { error: 'it is empty' })
  .refine((value) => value.length <= LONGEST_NOTE, { error: 'longer than the limit of 10,000 characters' });

const assignee = text
  .transform((value) => printable(value).trim())
  .refine((value) => value.length <= 100, { error: 'longer than the limit of 100 characters' });

function operationsFor(kind: 'Alert' | 'Incident', find: typeof alertSubject): Operation[] {
  const word = kind.toLowerCase();
  const subjectOf = async (services: Services, id: string): Promise<Subject> => {
    const subject = await find(services, id);
    if (!subject) throw new HttpError(404, `no ${word} has the id ${id}`);
    return subject;
  };
  const add = operation(
    {
      id: `note${kind}`,
      method: 'post',
      path: `/${word}s/{id}/notes`,
      summary: `Add a note to an ${word}`,
      body: z.strictObject({ text: noteText, by: authorFields.by }),
      answer: answers.note,
      status: 201,
    },
    async ({ services, body: { text: body, by }, param, record }) => {
      const { alert, fired_at, incident, summary, devices } = await subjectOf(services, param('id'));
      const made = { id: randomUUID(), at: Math.round(services.runtime.now()), actor: by || null, body };
      const note = {
        ...made,
        alert,
        fired_at,
        incident,
        summary,
        devices: packList(devices),
        words: wordsOf(body, by, summary),
      };
      await historyOf(services).writes.run('addNote', note);
      record.comment = body;
      return noteJson(note);
    },
  );
  const assign = operation(
    {
      id: `assign${kind}`,
      method: 'post',
      path: `/${word}s/{id}/assign`,
      summary: `Give an ${word} to someone`,
      body: z.strictObject({ to: assignee.nullable().describe('A name; null for nobody'), ...authorFields }),
      answer: answers.assigned,
    },
    async ({ services, body, param, record }) => {
      const history = historyOf(services);
      const { key, under } = await subjectOf(services, param('id'));
      const to = body.to || null;
      await history.writes.run('assign', key, under, to, Math.round(services.runtime.now()));
      await services.ask(() => history.shared.assignmentsChanged());
      record.title = `Give an ${word} to ${to ?? 'nobody'}`;
      return { assignee: to };
    },
  );
  return [add, assign];
}

const list = operation(
  {
    id: 'listNotes',
    method: 'get',
    path: '/notes',
    summary: "Notes, newest first. With both alert and incident: the alert's, and those on the incident itself",
    query: authoredQuery,
    answer: answers.notePage,
  },
  async ({ services, query }) => {
    const { rows, total } = await historyOf(services).reads.run('notes', filterOf(query), query);
    return { notes: rows.map(noteJson), total };
  },
);

export const noteOperations: Operation[] = [
  list,
  ...operationsFor('Alert', alertSubject),
  ...operationsFor('Incident', incidentSubject),
];
