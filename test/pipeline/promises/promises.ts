import { MINUTE, SECOND } from '../../../src/core/duration.ts';
import { severityRank } from '../../../src/core/model/severity.ts';
import { FAULTS } from './setups.ts';
import type { Story } from './story.ts';

/** How long each thing may be untrue, by docs/routing.md and docs/incidents.md. */
const BOUNDS = {
  list: SECOND,
  /** The longest `groupInterval` of the routes, after the wait for a cause with a `for`. */
  tracker: 55 * SECOND,
  /** A busy group's minute, or an incident's wait for the rest of its fault, after that same wait. */
  people: 85 * SECOND,
  /** For what comes and goes, a busy group's longest interval. */
  restless: 5.5 * MINUTE,
};

type Lapse = [what: string, bound: number];

const isFiring = (alert) => alert?.status === 'firing';

/** Returns a check that throws once anything has been untrue for longer than its bound. */
export function watch() {
  let since = new Map<string, number>();
  return (story: Story) => {
    const alerts = [...story.pipeline.view.alerts.values()];
    const lapses = [...ofDevices(story, alerts), ...ofEnds(story, alerts)];
    since = new Map(lapses.map(([what]) => [what, since.get(what) ?? story.now]));
    for (const [what, bound] of lapses) {
      if (story.now - since.get(what) <= bound) continue;
      const listed = alerts.map(({ id, summary, status, severity, incident, suppressedBy, routine, resolution }) =>
        JSON.stringify({ id, summary, status, severity, incident, suppressedBy, routine, resolution }),
      );
      throw new Error([`for over ${bound / SECOND} s, ${what}`, ...story.lines, ...listed].join('\n'));
    }
  };
}

/** The list follows the devices, and each fault is told to the channels whose routes want it. */
function* ofDevices(story: Story, alerts): Iterable<Lapse> {
  const { now, setup } = story;
  for (const fault of story.faults.values()) {
    const { name, rule, device, since, until } = fault;
    const [alert, twin] = alerts.filter((one) => isFiring(one) && story.isOf(fault, one));
    if (twin) yield [`${name} is listed twice`, BOUNDS.list];
    if (now >= fault.unsureFrom && now < until) continue;
    if (now >= until || now < since) {
      const flaps = alert?.flapping && now <= until + FAULTS[rule].flap;
      if (alert && !flaps) yield [`${name} is listed, and is not there`, BOUNDS.list];
      continue;
    }
    const { treat, severity = fault.severity } = story.tunings.get(device) ?? {};
    if (alert?.severity !== severity) {
      yield [`${name} is not listed as ${severity}`, BOUNDS.list];
      continue;
    }
    if (treat === 'ignore' || now < story.silencedUntil.get(device)) continue;
    const routine = treat ? treat === 'routine' : FAULTS[rule].judged && alert.routine;
    for (const channel of setup.wants(device, severity)) {
      if (!story.works(channel) || (routine && channel !== 'hook') || knows(story, channel, alert, alerts)) continue;
      yield [`${channel} has not heard of ${name} as ${severity}`, boundOf(channel, alert, alerts)];
    }
  }
}

function boundOf(channel: string, alert, alerts) {
  if (channel === 'hook') return BOUNDS.tracker;
  const together = alerts.filter(({ id, incident }) => id === alert.id || (incident && incident === alert.incident));
  const cameBack = ({ flapping, timeline }) => flapping || timeline.filter(({ event }) => event === 'fired').length > 1;
  return together.some(cameBack) ? BOUNDS.restless : BOUNDS.people;
}

/** Of the alert itself, of its cause or, but for a tracker of alerts, of its incident; and as no less grave. */
function knows(story: Story, channel: string, alert, alerts) {
  const { view } = story.pipeline;
  const heard = story.heard.get(channel);
  const causes = [];
  for (let above = view.alerts.get(alert.suppressedBy); above; above = view.alerts.get(above.suppressedBy)) {
    causes.push(above);
  }
  // People asked to hear nothing of this cause, and a silenced cause still suppresses.
  if (causes.at(-1)?.silencedBy) return true;
  const ids = [alert, ...causes].map(({ id }) => id);
  // Nothing explains a fan, so nothing may stand for it.
  if (alert.rule === 'fan' && channel !== 'pager') ids.length = 1;
  else if (channel !== 'hook' && alert.incident) {
    ids.push(
      alert.incident,
      ...story.incidentsOf.get(alert.id),
      ...alerts.filter(({ incident }) => incident === alert.incident).map(({ id }) => id),
    );
    // A restart is named in the message that ends its incident.
    const isOver = view.incidents.get(alert.incident)?.incident.status === 'resolved';
    if (isOver && alert.rule === 'cold-start' && ids.some((id) => heard.has(id))) return true;
  }
  return ids
    .map((id) => heard.get(id))
    .filter(isFiring)
    .flatMap((told) => [told, ...(told.covers ?? [])])
    .some(({ severity }) => severity && severityRank(severity) >= severityRank(alert.severity));
}

/** Whoever was told of an alert learns of its end. */
function* ofEnds(story: Story, alerts): Iterable<Lapse> {
  const { view } = story.pipeline;
  // A page stays true while an alert that it was opened for fires, also in another incident or as routine.
  const open = new Set(alerts.filter(isFiring).flatMap(({ id }) => [id, ...(story.incidentsOf.get(id) ?? [])]));
  for (const [channel, heard] of story.heard) {
    if (!story.works(channel) || (channel === 'spare' && !story.works('chat'))) continue;
    for (const told of heard.values()) {
      // A report of an incident ends with its alerts.
      if (!isFiring(told) || open.has(told.id) || !told.rule) continue;
      const { incident } = view.alerts.get(told.id) ?? {};
      // People hear of a part's recovery with the incident's next message, and so does their fallback.
      // That holds where the alert has since fired again as routine, and so left the incident.
      const within = incident ?? [...(story.incidentsOf.get(told.id) ?? [])].at(-1);
      if (channel !== 'hook' && within && open.has(within)) continue;
      if (channel === 'chat' && heard.get(incident)?.status === 'resolved') continue;
      const mayLapse = channel === 'chat' && (!told.clearable || view.alerts.get(told.id)?.routine);
      if (mayLapse && story.expired.has(`chat ${told.id} ${told.firstSeen}`)) continue;
      const what = `${channel} has not heard of the end of "${told.summary}" [${told.id}]`;
      yield [what, channel === 'hook' ? BOUNDS.tracker : BOUNDS.restless];
    }
  }
}
