import type { NetworkMap } from '../../api/devices/responses.ts';
import type { Incident } from '../../api/incidents/responses.ts';
import type { IncidentLink } from '../../core/model/cable.ts';
import type { MapLink, MapNode } from './graph.ts';

// Incidents know of devices and links that the map does not: those that only traps have told of.

function isSameCable(a: IncidentLink, b: Omit<MapLink, 'state'>): boolean {
  const agree = (one?: string, other?: string): boolean => one === undefined || other === undefined || one === other;
  return (
    (a.from === b.from && a.to === b.to && agree(a.fromPort, b.fromPort)) ||
    (a.from === b.to && a.to === b.from && agree(a.fromPort, b.toPort))
  );
}

export function devicesIn({ devices, cutOff, links }: Incident): string[] {
  return [...devices, ...cutOff, ...links.flatMap(({ from, to }) => [from, to])];
}

export function nodesWith(mapped: NetworkMap['nodes'], incidents: Incident[]): MapNode[] {
  const nodes = new Map(mapped.map((node) => [node.name, node]));
  for (const incident of incidents) {
    const { severity } = incident;
    for (const name of devicesIn(incident)) {
      if (!nodes.has(name)) nodes.set(name, { name, state: 'heard', listed: false, entry: false, firing: 1, severity });
    }
  }
  return [...nodes.values()];
}

/** A polled cable keeps the state that polls give it. A `parent` has none, and gives way. */
export function linksWith(mapped: NetworkMap['links'], incidents: Incident[]): MapLink[] {
  const told = incidents.flatMap(({ links, status }) =>
    links.map((link) => ({ ...link, state: status === 'firing' ? ('down' as const) : ('up' as const) })),
  );
  const kept = mapped.filter((other) => other.by !== 'parent' || !told.some((link) => isSameCable(link, other)));
  return [...kept, ...told.filter((link) => !kept.some((other) => isSameCable(link, other)))];
}
