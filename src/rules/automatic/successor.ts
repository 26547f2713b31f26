import type { Labels } from '../../core/model/device.ts';
import { InputError } from '../../core/problem.ts';
import { composeTrap } from '../../mib/compose/compose.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibTree } from '../../mib/tree.ts';
import type { Trap } from '../../snmp/trap.ts';
import { NUMERIC_OID } from '../compile/traps.ts';
import type { Rule } from '../rule.ts';
import type { RuleSet } from '../rule-set.ts';
import type { Details } from '../state/key-state.ts';

/** The rule and the key that a stored automatic alert's trap would have today. */
export interface Successor {
  rule: Rule;
  keyText: string;
  /** That trap, made again from the values that the alert kept. */
  event: TrapEvent;
}

/** `from` is any trap of the alert's device. There are several where vendors have used the same name. */
export function successorsOf(details: Details, rules: RuleSet, from: TrapEvent): Successor[] {
  const { mibs } = rules;
  const { trap: name = '' } = details;
  const { receivedAt, source, origin, device } = from;
  const oids = NUMERIC_OID.test(name)
    ? [name]
    : mibs.find(name).flatMap(({ kind, oid }) => (kind === 'notification' ? oid : []));
  return [...new Set(oids)].flatMap((oid) => {
    const trap = trapOf(oid, details, mibs);
    const event = trap && mibs.resolve(trap, { receivedAt, source, origin, device });
    const rule = event && rules.match(event).find(({ role }) => role === 'raise')?.rule;
    // A user who has just written a rule expects the next trap to fire it.
    return rule && rules.earlierNames(rule, event).wasAutomatic ? { rule, keyText: rule.key.text(event), event } : [];
  });
}

/** Whether a raise of the successor says just what the alert's own trap said. */
export function isRepeat({ rule, event: earlier }: Successor, event: TrapEvent): boolean {
  const key = rule.key.labels(event);
  return rule.severity(event) === rule.severity(earlier) && rule.summary(event, key) === rule.summary(earlier, key);
}

/** The key has the indexes of named values, or their instance. A value that cannot be read back is left out. */
function trapOf(oid: string, { key, varbinds = {} }: Details, mibs: MibTree): Trap | undefined {
  const compose = (values: Labels): Trap | undefined => {
    try {
      return composeTrap(mibs, oid, values);
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
  };
  const indexes = Object.entries(key).filter(([part]) => !/^(instance|oid\d*|[\d.]+)$/.test(part));
  const values = Object.entries(varbinds).map(([name, value]): [string, string] => [
    key.instance && !name.includes('.') ? `${name}.${key.instance}` : name,
    value,
  ]);
  const known = Object.fromEntries(indexes);
  return (
    compose({ ...known, ...Object.fromEntries(values) }) ??
    compose({ ...known, ...Object.fromEntries(values.filter(([name, value]) => compose({ ...known, [name]: value }))) })
  );
}
