import { HOUR } from '../../core/duration.ts';
import type { DeviceFacts, InterfaceFacts } from '../topology/facts.ts';

/** How long a port must be up with no neighbour before the one that it had is forgotten. */
const FORGET_AFTER = HOUR;

/** By the name of a port, since when it has been up without the neighbour that it had. */
export type Unheard = Record<string, number>;

interface Earlier {
  facts: DeviceFacts;
  unheard: Unheard;
  /** Whether the port leads to a device that is down, which is why nothing is heard on it. */
  leadsToOutage(port: InterfaceFacts): boolean;
}

/**
 * Adds to `facts` what a device forgets when a link falls, which is when it is needed. Ports are matched by name, since
 * a restart may number them anew.
 */
export function remember(facts: DeviceFacts, complete: boolean, earlier: Earlier, now: number): Unheard {
  const ports = new Map(facts.interfaces.map((port) => [port.name, port]));
  const nameAt = new Map(earlier.facts.interfaces.map(({ ifIndex, name }) => [ifIndex, name]));
  const since = new Map(Object.entries(earlier.unheard));
  const unheard = new Map<string, number>();
  facts.chassisId ??= earlier.facts.chassisId;
  facts.routerIds ??= earlier.facts.routerIds;
  for (const old of earlier.facts.interfaces) {
    const port = ports.get(old.name);
    if (!port) continue;
    const inDoubt = port.state !== undefined || !complete;
    if (inDoubt) {
      port.addresses ??= old.addresses;
      port.lag ??= ports.get(nameAt.get(old.lag ?? -1) ?? '')?.ifIndex;
    }
    if (port.neighbors || !old.neighbors) continue;
    if (!inDoubt && !earlier.leadsToOutage(old)) {
      const from = since.get(port.name) ?? now;
      if (now - from >= FORGET_AFTER) continue;
      unheard.set(port.name, from);
    }
    port.neighbors = old.neighbors;
  }
  return Object.fromEntries(unheard);
}

/** With only the interfaces that can tell where a link leads. */
export function linksOnly(facts: DeviceFacts): DeviceFacts {
  return { ...facts, interfaces: facts.interfaces.filter(linkTest(facts)) };
}

/** With no more of the other interfaces than their names, which is what incidents need. */
export function linksAndNames(facts: DeviceFacts): DeviceFacts {
  const isLink = linkTest(facts);
  const interfaces = facts.interfaces.map((port) => (isLink(port) ? port : { ifIndex: port.ifIndex, name: port.name }));
  return { ...facts, interfaces };
}

function linkTest({ interfaces }: DeviceFacts): (port: InterfaceFacts) => boolean {
  const lags = new Set(interfaces.map(({ lag }) => lag));
  return ({ ifIndex, neighbors, addresses, lag }) => (neighbors ?? addresses ?? lag) !== undefined || lags.has(ifIndex);
}
