import type { TrapEvent } from '../../mib/event.ts';
import type { MibNode } from '../../mib/node.ts';
import type { MibTree } from '../../mib/tree.ts';
import { plainAbout } from '../compile/about.ts';
import { NUMERIC_OID } from '../compile/traps.ts';
import { automaticKey, keyNamesOf } from '../infer/identity.ts';
import { findPairs, type Pair } from '../infer/pairing.ts';
import { automaticSeverity, automaticSummary } from '../infer/wording.ts';
import { type Match, NO_TIMING, type Rule } from '../rule.ts';
import type { RuleSettings } from '../settings.ts';

export const AUTOMATIC = 'auto:';

/** The rules of traps that no written rule names, made when such a trap first comes. */
export class AutomaticRules {
  private readonly mibs: MibTree;
  private readonly settings: RuleSettings['automatic'];
  private readonly isNamed: (oid: string) => boolean;
  private readonly pairsByModule = new Map<string, Pair[]>();

  constructor(mibs: MibTree, settings: RuleSettings['automatic'], isNamed: (oid: string) => boolean) {
    this.mibs = mibs;
    this.settings = settings;
    this.isNamed = isNamed;
  }

  /** A trap that a rule names raises nothing here, but may still clear. */
  matches({ notification, trapOid }: TrapEvent, named: boolean): Match[] {
    if (!this.settings.enabled) return [];
    const cleared = notification
      ? this.pairsOf(notification).filter(({ clear }) => clear.oid === notification.oid)
      : [];
    if (cleared.length > 0) {
      return cleared.map(({ raise }) => ({ rule: this.ruleOf(raise.name, raise), role: 'clear', anyKey: false }));
    }
    return named
      ? []
      : [{ rule: this.ruleOf(notification?.name ?? trapOid, notification), role: 'raise', anyKey: false }];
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
    const clears = notification ? this.clearsOf(notification) : [];
    // By name, like the id, so that a stored alert expires at the same time after a restart.
    const paired = this.notificationsNamed(trap).some((one) => this.clearsOf(one).length > 0);
    return {
      id: AUTOMATIC + trap,
      timing: { ...NO_TIMING, expire: paired ? this.settings.expirePaired : this.settings.expire },
      key: automaticKey(notification && clears.length > 0 ? sharedNames(notification, clears) : undefined),
      runbook: undefined,
      keepsWorstSeverity: true,
      clearable: paired,
      severity: automaticSeverity,
      summary: automaticSummary,
      labels: ({ device }) => device.labels,
      about: plainAbout,
    };
  }

  private notificationsNamed(name: string): MibNode[] {
    return this.mibs.find(name).filter(({ kind }) => kind === 'notification');
  }

  private clearsOf(notification: MibNode): MibNode[] {
    return this.pairsOf(notification)
      .filter(({ raise }) => raise.oid === notification.oid)
      .map(({ clear }) => clear);
  }

  /** Where a rule has the problem trap, its recovery trap has no automatic alert to clear, and stands alone. */
  private pairsOf({ module }: MibNode): Pair[] {
    let pairs = this.pairsByModule.get(module);
    if (!pairs) {
      const found = this.settings.pairs ? findPairs(this.mibs.notifications(module)) : [];
      // A trap arrives under the preferred definition of its OID, which may be another module's.
      const arrives = (node: MibNode): boolean => {
        const preferred = this.mibs.notificationAt(node.oid);
        return preferred?.name === node.name && preferred.module === module;
      };
      pairs = found.filter(({ raise, clear }) => arrives(raise) && arrives(clear) && !this.isNamed(raise.oid));
      this.pairsByModule.set(module, pairs);
    }
    return pairs;
  }
}

/** Undefined where the definitions carry nothing, and only the traps themselves can tell. */
function sharedNames(raise: MibNode, clears: MibNode[]): Set<string> | undefined {
  const carried = (node: MibNode): string[] => (node.objects ?? []).map(({ name }) => name);
  const names = keyNamesOf(raise);
  if (names.length === 0 && clears.every((clear) => keyNamesOf(clear).length === 0)) return undefined;
  return new Set([
    ...names,
    ...carried(raise).filter((name) => clears.every((clear) => carried(clear).includes(name))),
  ]);
}
