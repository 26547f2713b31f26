import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import type { MibTree } from '../../mib/tree.ts';
import { readModule } from './read-module.ts';

const readings = new WeakMap<MibNode, Reading>();

/** The stored reading, or else that of the user's module, which is read whole when it is first asked for. */
export function readingOf(mibs: MibTree, notification: MibNode): Reading {
  const known = notification.reading ?? readings.get(notification);
  if (known) return known;
  // Another copy of the module may have the notification's place in the list.
  const isTwin = ({ oid, name }: MibNode): boolean => oid === notification.oid && name === notification.name;
  const listed = mibs.notifications(notification.module);
  const all = listed.some(isTwin) ? listed.map((one) => (isTwin(one) ? notification : one)) : [...listed, notification];
  for (const [node, reading] of readModule(all, (node) => mibs.description(node))) {
    if (!readings.has(node)) readings.set(node, reading);
  }
  return readingOf(mibs, notification);
}

export function namesAt(mibs: MibTree, oids: readonly string[] = []): string[] {
  return oids.map((oid) => mibs.notificationAt(oid)?.name ?? oid);
}

/** The reading as lines for people, each with its label. */
export function explainReading(mibs: MibTree, notification: MibNode): [label: string, text: string][] {
  const {
    role,
    why,
    title,
    severity,
    level,
    state,
    otherStates,
    key = [],
    ends,
    endedBy,
    kind,
  } = readingOf(mibs, notification);
  const lines: [string, string | undefined][] = [
    ['reading', `${role === 'state' ? 'problem or recovery' : role}: ${why}`],
    ['in words', title],
    ['state in', state && [state, ...(otherStates ?? [])].join(', ')],
    ['severity', level || role === 'state' ? `from ${level ?? state}, else ${severity}` : severity],
    ['key', key.join(', ')],
    ['ends', namesAt(mibs, ends).join(', ')],
    ['ended by', namesAt(mibs, endedBy).join(', ')],
    ['about', kind],
  ];
  return lines.flatMap(([label, text]) => (text ? [[label, text]] : []));
}
