import { formatDuration, MINUTE } from '../../core/duration.ts';
import { type Alert, type AlertChange, ownAlert, resolved } from '../../core/model/alert.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { IntakeProblem } from '../format/jobs.ts';

const KEY = '~intake';
const QUIET_FOR = 5 * MINUTE;

const ALERTS = {
  shed: {
    rule: 'trapline-traps-dropped',
    severity: 'major',
    summary: ({ source }: IntakeProblem) =>
      `Trapline is shedding traps${source ? `, most of them from ${source}` : ''}: more come in than it can take`,
  },
  kernel: {
    rule: 'trapline-kernel-drops',
    severity: 'major',
    summary: () =>
      'The kernel dropped datagrams before Trapline read them: raise intake.socketBufferMiB and net.core.rmem_max, or add CPU',
  },
  backlog: {
    rule: 'trapline-trap-backlog',
    severity: 'minor',
    summary: ({ lag = 0 }: IntakeProblem) =>
      `Trapline is working off a backlog: traps waited ${formatDuration(lag)} to be correlated`,
  },
} as const;

/** Trapline's own alerts about lost and late traps: one of each kind, whichever partitions report it. */
export class IntakeWatch {
  private readonly firing: Map<IntakeProblem['kind'], Alert>;
  private changed = false;

  constructor(records: Records) {
    this.firing = new Map(JSON.parse(records.get(KEY) ?? '[]'));
  }

  /** The alert for this problem, with its new count. */
  report(problem: IntakeProblem, now: number): { alert: Alert; isNew: boolean } {
    const before = this.firing.get(problem.kind);
    const { rule, severity, summary } = ALERTS[problem.kind];
    const base = before ?? ownAlert({ rule, key: {}, severity, summary: summary(problem) }, now);
    const alert = { ...base, count: (before?.count ?? 0) + problem.count, lastSeen: now };
    this.firing.set(problem.kind, alert);
    this.changed = true;
    return { alert, isNew: !before };
  }

  /** An operator resolved these; the next problem fires afresh. */
  forget(ids: readonly string[]): void {
    for (const [kind, alert] of this.firing) if (ids.includes(alert.id)) this.changed = this.firing.delete(kind);
  }

  nextDeadline(): number {
    return Math.min(...Array.from(this.firing.values(), (alert) => alert.lastSeen + QUIET_FOR));
  }

  advance(now: number): AlertChange[] {
    const quiet = [...this.firing.values()].filter((alert) => alert.lastSeen + QUIET_FOR <= now);
    this.forget(quiet.map((alert) => alert.id));
    return quiet.map((alert) => ({ at: now, alert: resolved(alert, 'cleared', now) }));
  }

  moveWritesTo(writes: Writes): void {
    if (this.changed) writes.set(KEY, JSON.stringify([...this.firing]));
    this.changed = false;
  }
}
