import { SECOND } from '../../core/duration.ts';
import type { Alert } from '../../core/model/alert.ts';
import type { Labels } from '../../core/model/device.ts';
import { severityRank } from '../../core/model/severity.ts';
import { shortHash } from '../../core/short-hash.ts';
import { type AlertTest, compileMatch, readerOf } from './match.ts';
import type { RouteSettings } from './settings.ts';

const DEFAULT_WAIT = 2 * SECOND;

export interface Timing {
  wait: number;
  /** Absent for the default, which grows. */
  interval?: number;
  remind?: number;
}

export interface Route {
  /** Stays the same when other routes are added, or this one's channels and times change. */
  id: string;
  /** For people. */
  name: string;
  takes: AlertTest;
  /** Whether its match names the alert's rule, and so asks for it even where it is routine. */
  names: AlertTest;
  continues: boolean;
  channels: readonly string[];
  labelsOf(alert: Alert): Labels;
  groupsByDefault: boolean;
  timing: Timing;
  escalations: readonly { after: number; to: readonly string[] }[];
}

export interface Destination {
  channel: string;
  route: Route;
  labels: Labels;
  escalation: boolean;
}

/** Throws an InputError. */
export function compileRoute(settings: RouteSettings, name: string, everyChannel: readonly string[]): Route {
  const { match = [{}], minSeverity = 'info', groupBy = ['rule'] } = settings;
  const matches = compileMatch(match);
  const lowest = severityRank(minSeverity);
  return {
    id: shortHash([settings.name ?? [match, minSeverity], groupBy]),
    name: settings.name ?? name,
    takes: (alert) => severityRank(alert.severity) >= lowest && matches(alert),
    names: compileMatch(match.filter(({ rule }) => Array.isArray(rule) && !rule.includes('*'))),
    continues: settings.continue,
    channels: settings.to ?? everyChannel,
    labelsOf: labelsBy(groupBy),
    groupsByDefault: settings.groupBy === undefined,
    timing: { wait: settings.groupWait ?? DEFAULT_WAIT, interval: settings.groupInterval, remind: settings.remind },
    escalations: settings.escalate,
  };
}

/** Alerts in a row mostly have the same values, and then get the same object. */
function labelsBy(names: readonly string[]): Route['labelsOf'] {
  const readers = names.map(readerOf);
  let values: (string | undefined)[] = [];
  let labels: Labels = {};
  return (alert) => {
    let same = 0;
    while (same < readers.length && readers[same]?.(alert) === values[same]) same++;
    if (same === readers.length) return labels;
    values = readers.map((read) => read(alert));
    labels = Object.fromEntries(names.flatMap((name, at) => (values[at] ? [[name, values[at]]] : [])));
    return labels;
  };
}

export function routesOf(routes: readonly Route[], alert: Alert): Route[] {
  const taken: Route[] = [];
  for (const route of routes) {
    if (!route.takes(alert)) continue;
    taken.push(route);
    if (!route.continues) break;
  }
  return taken;
}

/** Where an alert goes that has been unacknowledged for that long. A channel hears by one route only, the first. */
export function destinationsOf(
  taken: readonly Route[],
  alert: Alert,
  unacknowledgedFor: number,
  takesRoutine: (channel: string) => boolean,
): Destination[] {
  const found: Destination[] = [];
  const add = (route: Route, channels: readonly string[], escalation: boolean): void => {
    const labels = route.labelsOf(alert);
    const unasked = alert.routine && !route.names(alert);
    for (const channel of channels) {
      if (unasked && !takesRoutine(channel)) continue;
      if (!found.some((other) => other.channel === channel)) found.push({ channel, route, labels, escalation });
    }
  };
  for (const route of taken) add(route, route.channels, false);
  for (const route of taken) {
    for (const { after, to } of route.escalations) if (after <= unacknowledgedFor) add(route, to, true);
  }
  return found;
}

/** The delay of the first escalation that is still to come; Infinity if there is none. */
export function nextEscalation(taken: readonly Route[], unacknowledgedFor: number): number {
  let next = Infinity;
  for (const route of taken) {
    for (const { after } of route.escalations) if (after > unacknowledgedFor) next = Math.min(next, after);
  }
  return next;
}

/** An escalation is paced by the default, since a long `groupInterval` suits a digest but not a pager. */
export function timingOf(route: Route, escalation: boolean): Timing {
  return escalation ? { ...route.timing, interval: undefined } : route.timing;
}
