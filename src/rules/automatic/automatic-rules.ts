import { AUTOMATIC } from '../../core/model/alert.ts';
import { byContent } from '../../mib/by-content.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { Reading } from '../../mib/reading.ts';
import type { MibTree } from '../../mib/tree.ts';
import { plainAbout } from '../compile/about.ts';
import { NUMERIC_OID } from '../compile/traps.ts';
import { readingOf } from '../infer/readings.ts';
import { type Match, NO_TIMING, type Rule } from '../rule.ts';
import type { Automatic } from '../selection.ts';
import type { RuleSettings } from '../settings.ts';
import { automaticKey, plainParts, readParts } from './automatic-key.ts';
import { plainSeverity, plainSummary } from './plain.ts';
import { judged, readRule } from './read-rule.ts';

/** The rules of traps that no written rule names, made when such a trap first comes. */
export class AutomaticRules {
  private readonly mibs: MibTree;
  private readonly settings: RuleSettings['automatic'];
  private readonly isNamed: (oid: string) => boolean;

  constructor(mibs: MibTree, settings: RuleSettings['automatic'], isNamed: (oid: string) => boolean) {
    this.mibs = mibs;
    this.settings = settings;
    this.isNamed = isNamed;
  }

  /** A trap that a rule names raises nothing here, but may still clear. */
  matches({ notification, trapOid }: TrapEvent, named: boolean): Automatic {
    const { mibs, settings } = this;
    if (!settings.enabled) return [];
    const trap = notification?.name ?? trapOid;
    const clears = this.problemsOf(notification).map((problem) => match(this.ruleOf(problem.name, problem), 'clear'));
    if (named) return clears;
    const rule = this.ruleOf(trap, notification);
    const raise = [match(rule, 'raise')];
    if (!settings.reading) return clears.length > 0 ? clears : raise;
    if (!settings.pairs) return raise;
    const reading = notification ? readingOf(mibs, notification) : undefined;
    const clear = reading?.role === 'recovery' ? (clears.length > 0 ? clears : raise) : [match(rule, 'clear')];
    let good: Match[] | undefined;
    return byContent((event) => {
      const { outcome } = judged(mibs, event);
      if (outcome !== 'good') return outcome === 'over' ? clear : raise;
      good ??= [{ ...match(rule, 'clear'), otherwise: readRule(mibs, { ...rule, clearable: false }, reading, true) }];
      return good;
    });
  }

  couldHave(id: string): boolean {
    const trap = id.slice(AUTOMATIC.length);
    return id.startsWith(AUTOMATIC) && (NUMERIC_OID.test(trap) || this.notificationsNamed(trap).length > 0);
  }

  /** Its alerts expire in time, so they are kept even where a MIB has gone or a written rule now has the trap. */
  get(id: string): Rule | undefined {
    return this.settings.enabled && id.startsWith(AUTOMATIC)
      ? this.ruleOf(id.slice(AUTOMATIC.length), null)
      : undefined;
  }

  private ruleOf(trap: string, notification: MibNode | null): Rule {
    const { mibs, settings } = this;
    const reading = notification ? readingOf(mibs, notification) : undefined;
    // By name, like the id, so that a stored alert expires at the same time after a restart.
    const lasts =
      !NUMERIC_OID.test(trap) && this.notificationsNamed(trap).some((one) => this.isClearable(readingOf(mibs, one)));
    const basics = {
      id: AUTOMATIC + trap,
      timing: { ...NO_TIMING, expire: lasts ? settings.expirePaired : settings.expire },
      clearable: reading !== undefined && this.isClearable(reading),
    };
    if (settings.reading) return readRule(mibs, basics, reading);
    return {
      ...basics,
      key: automaticKey(reading?.endedBy ? (event) => readParts(event, reading) : plainParts),
      runbook: undefined,
      keepsWorstSeverity: true,
      severity: plainSeverity,
      summary: plainSummary,
      labels: ({ device }) => device.labels,
      about: plainAbout,
    };
  }

  private isClearable({ role, endedBy }: Reading): boolean {
    return this.settings.pairs && (endedBy !== undefined || (role === 'state' && this.settings.reading));
  }

  private notificationsNamed(name: string): MibNode[] {
    return this.mibs.find(name).filter(({ kind }) => kind === 'notification');
  }

  /** Where a rule has the problem trap, its recovery trap has no automatic alert to clear, and stands alone. */
  private problemsOf(recovery: MibNode | null): MibNode[] {
    if (!recovery || !this.settings.pairs) return [];
    return (readingOf(this.mibs, recovery).ends ?? []).flatMap((oid) => {
      // A trap arrives under the preferred definition of its OID, which may be another module's.
      const problem = this.mibs.notificationAt(oid);
      const agrees = problem && readingOf(this.mibs, problem).endedBy?.includes(recovery.oid);
      return agrees && !this.isNamed(problem.oid) ? problem : [];
    });
  }
}

function match(rule: Rule, role: Match['role']): Match {
  return { rule, role, anyKey: false };
}
