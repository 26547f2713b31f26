// Where several events, or an event and a shipped rule, take the same trap.
import type { MibTree } from '../../../mib/tree.ts';
import type { Remarks } from '../conversion.ts';
import { type ConvertedEvent, isLogOnly, isQuiet, takesAll } from './rule.ts';
import { shippedRulesByTrap } from './shipped.ts';

function placeOf({ event: { line } }: ConvertedEvent, from: ConvertedEvent): string {
  return line.file === from.event.line.file ? `line ${line.line}` : `${line.file}:${line.line}`;
}

/** With `multiple_event = 0`, no trap gets past an event that has no MATCH or NODES. */
export function withoutUnreached(converted: ConvertedEvent[], firstOnly: boolean, remarks: Remarks): ConvertedEvent[] {
  if (!firstOnly) return converted;
  const earlier = new Map<string, ConvertedEvent>();
  return converted.filter((one) => {
    const before = earlier.get(String(one.traps));
    if (before && takesAll(before.event)) {
      remarks.leftOut(
        one.event.line,
        'EVENT',
        `only the first event of an OID counts, which is at ${placeOf(before, one)}`,
      );
      return false;
    }
    if (before)
      remarks.changed(
        one.event.line,
        'EVENT',
        `it now acts too on traps that the event at ${placeOf(before, one)} takes`,
      );
    earlier.set(String(one.traps), one);
    return true;
  });
}

/** A repeat takes the id of the first, so that its EXEC lines go with the rule that stays. */
export function withoutRepeats(converted: ConvertedEvent[], remarks: Remarks): ConvertedEvent[] {
  const firsts = new Map<string, ConvertedEvent>();
  return converted.filter((one) => {
    const meaning = JSON.stringify({ ...one.rule, id: undefined });
    const first = firsts.get(meaning);
    if (!first) return firsts.set(meaning, one);
    one.id = first.id;
    remarks.leftOut(one.event.line, 'EVENT', `it is the same as the one at ${placeOf(first, one)}`);
    return false;
  });
}

/** A LOGONLY event becomes a drop, which would hide the trap from the other events of its OID. */
export function withoutNeedlessLogs(converted: ConvertedEvent[], remarks: Remarks): ConvertedEvent[] {
  const alerting = alertingTraps(converted);
  return converted.filter(({ event, traps }) => {
    if (!isLogOnly(event)) return true;
    if (traps.some((trap) => alerting.has(trap))) {
      remarks.leftOut(event.line, 'EVENT', 'every trap is logged anyway, and another event of this OID makes alerts');
      return false;
    }
    const which = event.oid.endsWith('*') ? 'every trap under this OID that has no rule, even a fault,' : 'its trap';
    remarks.changed(event.line, 'EVENT', `LOGONLY is drop: ${which} is kept in the trap log, and nobody is told`);
    return true;
  });
}

/** A rule of the user's takes a trap away from the shipped ones, and an imported rule knows no recovery. */
export function besideShipped(
  converted: ConvertedEvent[],
  mibs: MibTree,
  replace: boolean,
  remarks: Remarks,
): ConvertedEvent[] {
  const byTrap = shippedRulesByTrap(mibs);
  return converted.filter(({ event, traps }) => {
    const shipped = traps.map((trap) => byTrap.get(trap)).find(Boolean);
    if (!shipped) return true;
    if (shipped.paired && takesAll(event) && !isQuiet(event) && !replace) {
      const cause = `the shipped rule ${shipped.id} takes this trap, and ends the alert at the recovery`;
      remarks.leftOut(event.line, 'EVENT', `${cause}; --replace-shipped imports it all the same`);
      return false;
    }
    const effect = isQuiet(event) ? 'hides its traps from' : 'takes the place of';
    remarks.changed(
      event.line,
      'EVENT',
      `it ${effect} the shipped rule ${shipped.id}; delete it to get that rule's alerts`,
    );
    return true;
  });
}

export function noteSharedOids(converted: ConvertedEvent[], remarks: Remarks): void {
  const firsts = new Map<string, ConvertedEvent>();
  for (const one of converted.filter(({ event }) => takesAll(event) && !isQuiet(event))) {
    const first = firsts.get(String(one.traps)) ?? one;
    firsts.set(String(one.traps), first);
    if (first === one) continue;
    const cause = `the event at ${placeOf(first, one)} has the same OID, so one trap makes an alert of each`;
    remarks.changed(
      one.event.line,
      'EVENT',
      `${cause}; if only the first counts, give snmptt.ini too, or --first-event`,
    );
  }
}

function alertingTraps(converted: ConvertedEvent[]): Set<string> {
  return new Set(converted.flatMap(({ event, traps }) => (isQuiet(event) ? [] : traps)));
}

export function noteWiderDrops(converted: ConvertedEvent[], remarks: Remarks): void {
  const alerting = alertingTraps(converted);
  for (const { event, traps } of converted) {
    if (!isQuiet(event) || !traps.some((trap) => alerting.has(trap))) continue;
    remarks.changed(event.line, 'EVENT', 'what it ignores is now hidden from the other events of this OID too');
  }
}

/** SNMPTT turns to a wildcard when no event took the trap, and Trapline only when no rule names it. */
export function noteNarrowerWildcards(converted: ConvertedEvent[], remarks: Remarks): void {
  const whole = new Set(converted.filter(({ event }) => takesAll(event)).flatMap(({ traps }) => traps));
  const alerting = alertingTraps(converted);
  const hasWildcard = (oid: string): boolean =>
    oid.split('.').some((_, length, arcs) => alerting.has([...arcs.slice(0, length), '*'].join('.')));
  for (const { event, traps } of converted) {
    if (!traps.some((trap) => !trap.endsWith('*') && !whole.has(trap) && hasWildcard(trap))) continue;
    remarks.changed(event.line, 'EVENT', 'traps that fail its MATCH or NODES no longer go on to a wildcard event');
  }
}
