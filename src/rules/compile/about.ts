import type { About } from '../../core/model/about.ts';
import { byContent } from '../../mib/by-content.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { SNMP_TRAPS } from '../../snmp/oids.ts';
import type { Rule } from '../rule.ts';
import type { RuleSpec } from '../schema.ts';
import { keyValueOf, textOf } from '../values.ts';
import { readNamed } from './reference.ts';
import { type Scope, within } from './scope.ts';
import { compileTemplate } from './summary.ts';

const LINK_DOWN = `${SNMP_TRAPS}.3`;

/** What any trap says of its interface, whatever rule takes it. */
export function plainAbout(event: TrapEvent): About | undefined {
  const kind = event.trapOid === LINK_DOWN ? 'link' : undefined;
  const ifIndex = keyValueOf(readNamed(event, 'ifIndex')) || undefined;
  const name = textOf(readNamed(event, 'ifName') ?? readNamed(event, 'ifDescr')) || undefined;
  return kind || ifIndex || name ? { kind, ifIndex, interface: name } : undefined;
}

export function compileAbout(spec: RuleSpec['about'], keyNames: string[] | null, scope: Scope): Rule['about'] {
  if (!spec) return plainAbout;
  const { kind, ...parts } = spec;
  const templates = Object.entries(parts).map(
    ([name, source]) => [name, compileTemplate(source, keyNames, within(scope, 'about', name))] as const,
  );
  const plain = byContent((event) => ({ ...plainAbout(event), ...(kind && { kind }) }));
  if (templates.length === 0) return plain;
  return (event, key) => {
    const about: Record<string, string | undefined> = { ...plain(event) };
    for (const [name, write] of templates) {
      const value = write(event, key);
      // Devices write zeros for "none".
      if (value && value !== '0.0.0.0' && !(name === 'ifIndex' && value === '0')) about[name] = value;
    }
    return about;
  };
}
