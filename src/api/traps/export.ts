import { TimeSlice } from '../../core/time-slice.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { EXPORTED_COMMUNITY } from '../../snmp/capture/datagram.ts';
import { encodeCommunityMessage } from '../../snmp/encode.ts';
import { csvHead, csvLines } from '../csv.ts';
import type { Services } from '../services.ts';
import { compileTrapFilter, type TrapFilter, trapJson } from './filter.ts';
import { kept } from './kept.ts';
import { type Cursor, decoded, trapId } from './log.ts';
import type { LoggedTrap } from './partition-cursor.ts';
import type { Trap } from './responses.ts';

const COLUMNS = ['receivedAt', 'device', 'source', 'severity', 'trap', 'trapOid', 'version', 'rules', 'varbinds'];

/**
 * The datagram is made anew: v3 comes out as v2c, and an inform as a trap, or `replay` would take two that are alike
 * for one sent twice. `from` is the device, also where a relay sent it.
 */
function jsonLine(trap: Trap, logged: LoggedTrap, { varbinds }: TrapEvent): string {
  const hex = encodeCommunityMessage(
    { ...decoded(logged), pdu: 'trap', varbinds: [...varbinds] },
    EXPORTED_COMMUNITY,
    1,
  ).toString('hex');
  return `${JSON.stringify({ at: trap.receivedAt, from: logged.origin, hex, ...trap })}\n`;
}

function csvLine(trap: Trap): string {
  const varbinds = trap.varbinds.map(({ name, instance, oid, text }) => {
    return `${name === null ? oid : [name, instance].filter(Boolean).join('.')}=${text}`;
  });
  const rules = trap.rules.map(({ rule, role }) => `${role} ${rule}`);
  const { receivedAt, device, source, severity, trapOid, version } = trap;
  const cells = [receivedAt, device, source, severity ?? '', trap.trap ?? '', trapOid, version];
  return csvLines([[...cells, rules.join(', '), varbinds.join(', ')]]);
}

/** The place where the log's bounds, or `since`, begin. Traps after it that they leave out are put in `hidden`. */
async function startOf(
  services: Services,
  end: Cursor,
  since: number | undefined,
  hidden: Set<string>,
): Promise<Cursor> {
  const cursor = [...end];
  const slice = new TimeSlice();
  for await (const step of kept(services.traps, cursor, since, (trap) => hidden.add(trapId(trap)))) {
    Array.from(step);
    if (slice.due) await slice.rest();
  }
  return cursor;
}

/** Oldest first, as replay needs them. */
export async function* exportTraps(
  services: Services,
  filter: TrapFilter,
  format: 'jsonl' | 'csv',
  end: Cursor,
): AsyncGenerator<string> {
  const loaded = services.runtime.loaded();
  const passes = compileTrapFilter(filter, services.traps, loaded);
  const line: typeof jsonLine = format === 'csv' ? csvLine : jsonLine;
  if (format === 'csv') yield csvHead(COLUMNS);
  const hidden = new Set<string>();
  const start = await startOf(services, end, filter.from, hidden);
  const slice = new TimeSlice();
  for await (const step of services.traps.walk(start, end, 'forwards')) {
    let lines = '';
    for (const logged of step) {
      const event = !hidden.has(trapId(logged)) && passes(logged);
      if (event) lines += line(trapJson(logged, event, loaded), logged, event);
    }
    if (lines !== '') yield lines;
    else if (slice.due) await slice.rest();
  }
}
