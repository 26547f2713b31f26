import { type Incident, incidentIdOf, loneIncident, stemOf } from '../../core/model/incident.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { severityRank } from '../../core/model/severity.ts';
import { TimeSlice } from '../../core/time-slice.ts';
import type { StateView } from '../../dispatch/state/records.ts';
import type { AlertCache } from '../alert-cache.ts';
import { HttpError } from '../http-error.ts';

/** An incident with those of its alerts that are still kept. */
export interface Listed {
  incident: Incident;
  members: DispatchedAlert[];
  cause: DispatchedAlert | undefined;
}

const idOf = (alert: DispatchedAlert): string | undefined =>
  alert.incident ?? (alert.routine ? undefined : incidentIdOf(alert));

async function listOf(view: StateView): Promise<Listed[]> {
  const found = new Map<string, Listed>();
  for (const [id, { incident }] of view.incidents) {
    found.set(id, { incident, members: [], cause: view.alerts.get(incident.cause) });
  }
  const slice = new TimeSlice();
  for (const alert of view.alerts.values()) {
    const id = idOf(alert);
    if (id === undefined) continue;
    const known = found.get(id);
    if (known) known.members.push(alert);
    else if (!alert.routine) found.set(id, { incident: loneIncident(alert), members: [alert], cause: alert });
    if (found.size % 256 === 0 && slice.due) await slice.rest();
  }
  // One whose alerts have all been made routine is no incident any more.
  return inOrder(
    [...found.values()].filter(({ members }) => members.length === 0 || members.some((one) => !one.routine)),
  );
}

/** The firing by severity, then the rarest kind of cause, then the newest. */
function inOrder(all: Listed[]): Listed[] {
  const counts = new Map<string | undefined, number>();
  for (const { incident, cause } of all) {
    if (incident.status === 'firing') counts.set(cause?.rule, (counts.get(cause?.rule) ?? 0) + 1);
  }
  const commonness = ({ incident, cause }: Listed): number =>
    incident.alerts > 1 ? 0 : (counts.get(cause?.rule) ?? 0);
  return all.sort((one, other) => {
    const [a, b] = [one.incident, other.incident];
    if (a.status !== b.status) return a.status === 'firing' ? -1 : 1;
    const first =
      a.status === 'resolved'
        ? (b.resolvedAt ?? 0) - (a.resolvedAt ?? 0)
        : severityRank(b.severity) - severityRank(a.severity) || commonness(one) - commonness(other);
    return first || b.firstSeen - a.firstSeen || (a.id < b.id ? -1 : 1);
  });
}

/** The incidents in the order that people want them, worked out again only after a change. */
export class IncidentList {
  private readonly cache: AlertCache;
  private made: { revision: number; list: Promise<Listed[]> } | undefined;

  constructor(cache: AlertCache) {
    this.cache = cache;
  }

  async all(): Promise<Listed[]> {
    const view = await this.cache.current();
    const { revision } = this.cache;
    if (this.made?.revision !== revision) this.made = { revision, list: listOf(view) };
    return this.made.list;
  }

  /** The id in an old message leads on to the incident that took that one in, or to the alert's latest. */
  async find(id: string): Promise<Listed> {
    const all = await this.all();
    const stem = stemOf(id);
    const found =
      all.find(({ incident }) => incident.id === id) ??
      all.find(({ members }) => stem !== undefined && members.some((alert) => alert.id.startsWith(stem)));
    if (!found) throw new HttpError(404, `no incident has the id ${id}`);
    return found;
  }
}
