import type { DispatchedAlert, Notice } from '../core/model/notice.ts';
import { severityRank } from '../core/model/severity.ts';

/** Alerts that say the same kind of thing. Never empty. */
export type Problem = [DispatchedAlert, ...DispatchedAlert[]];

const EXAMPLES = 5;

export function latestStates(alerts: readonly DispatchedAlert[]): DispatchedAlert[] {
  const latest = new Map<string, DispatchedAlert>();
  for (const alert of alerts) latest.set(alert.id, alert);
  return [...latest.values()];
}

/** Whether the notice has a problem that nobody has taken, and that is news. */
export function callsForAttention({ alerts, quiet, incidents = [] }: Notice): boolean {
  const isOpen = ({ status, acknowledged }: Pick<DispatchedAlert, 'status' | 'acknowledged'>): boolean =>
    status === 'firing' && !acknowledged;
  return !quiet && (alerts.some(isOpen) || incidents.some(isOpen));
}

/** Higher for what needs a person sooner. */
export function urgency(alert: DispatchedAlert): number {
  const standing = alert.status === 'resolved' ? 0 : alert.acknowledged ? 10 : 20;
  return standing + severityRank(alert.covers?.[0]?.severity ?? alert.severity);
}

/** Worst first, and among equals the rarest, which a storm would otherwise bury. */
export function problemsOf(alerts: readonly DispatchedAlert[]): Problem[] {
  const problems = new Map<string, Problem>();
  for (const alert of alerts) {
    const kind = `${urgency(alert)} ${alert.rule} ${alert.trap} ${alert.resolution === 'expired'}`;
    const problem = problems.get(kind);
    if (problem) problem.push(alert);
    else problems.set(kind, [alert]);
  }
  return [...problems.values()].sort((a, b) => urgency(b[0]) - urgency(a[0]) || a.length - b.length);
}

/** The problems to spell out in `room` lines: the worst, then lone alerts, which a count would say nothing about. */
export function chooseProblems(problems: Problem[], room: number): Problem[] {
  const worst = problems.slice(0, Math.ceil(room * 0.3));
  const lone = problems.filter((problem) => problem.length === 1 && problem[0].status === 'firing');
  const chosen = new Set([...new Set([...worst, ...lone])].slice(0, room));
  for (const problem of problems) if (chosen.size < room * 0.6) chosen.add(problem);
  return problems.filter((problem) => chosen.has(problem));
}

/** How many alerts of each problem to list, in about `room` lines: all where they fit, else a few. */
export function shareLines(problems: Problem[], room: number): number[] {
  let spare = room - problems.length;
  return problems.map(({ length }) => {
    const extra = length - 1 <= spare ? length - 1 : Math.min(EXAMPLES - 1, spare);
    spare -= extra;
    return 1 + extra;
  });
}

/** Alerts by device, the device with most first. */
export function byDevice(alerts: readonly DispatchedAlert[]): Problem[] {
  const devices = new Map<string, Problem>();
  for (const alert of alerts) {
    const own = devices.get(alert.device);
    if (own) own.push(alert);
    else devices.set(alert.device, [alert]);
  }
  return [...devices.values()].sort((a, b) => b.length - a.length);
}

/** Root causes first, then one alert of each device from the quietest up: the odd one out is the news. */
export function examplesOf(problem: Problem, devices: Problem[], count: number): DispatchedAlert[] {
  if (problem.length <= count) return problem;
  const causes = problem.filter((alert) => alert.covers?.length).slice(0, count);
  const quietest = devices.toSorted((a, b) => a.length - b.length).slice(0, count);
  return [...new Set([...causes, ...quietest.map(([first]) => first), ...problem.slice(0, count)])].slice(0, count);
}
