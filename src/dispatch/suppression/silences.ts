import { Deadlines } from '../../core/deadlines.ts';
import type { Alert } from '../../core/model/alert.ts';
import type { Records } from '../../core/records.ts';
import { type AlertTest, compileMatch } from '../policy/match.ts';
import { MAX_SILENCES, type Silence } from '../policy/silence-schema.ts';
import { silenceAt } from '../policy/silence-times.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';
import { readRecords, SILENCE, type SilenceRecord } from '../state/records.ts';

interface Kept {
  id: string;
  silence: Silence;
  covers: AlertTest;
  active: boolean;
}

/** The silences, and which of them are in force. Methods that return true have changed that. */
export class Silences {
  private readonly context: DispatchContext;
  private readonly kept = new Map<string, Kept>();
  private readonly changes = new Deadlines<Kept>();
  /** By id; worked out when needed. */
  private inForce: Kept[] | undefined;

  constructor(context: DispatchContext, records: Records) {
    this.context = context;
    for (const { active, ...silence } of readRecords<SilenceRecord>(records, SILENCE)) {
      const kept = { id: silence.id, silence, covers: compileMatch(silence.match), active };
      this.kept.set(kept.id, kept);
      const then = silenceAt(silence, context.now);
      this.changes.set(kept, then.active === active ? then.next : context.now);
    }
  }

  /** The id of a silence that covers the alert. */
  covering(alert: Alert): string | undefined {
    this.inForce ??= [...this.kept.values()].filter(({ active }) => active).sort((a, b) => (a.id < b.id ? -1 : 1));
    return this.inForce.find(({ covers }) => covers(alert))?.id;
  }

  /** Replaces those that come from the configuration. */
  configure(silences: readonly Silence[]): void {
    for (const kept of this.kept.values()) if (kept.silence.configured) this.drop(kept);
    for (const silence of silences) this.put(silence);
  }

  add(silence: Silence): boolean {
    const earlier = this.kept.get(silence.id);
    if (earlier ? earlier.silence.configured : this.kept.size >= MAX_SILENCES) return false;
    this.put({ ...silence, configured: undefined });
    return true;
  }

  remove(id: string): boolean {
    const kept = this.kept.get(id);
    if (!kept || kept.silence.configured) return false;
    this.drop(kept);
    return true;
  }

  nextDeadline(): number {
    return this.changes.next;
  }

  advance(): boolean {
    const { now } = this.context;
    const due = this.changes.next <= now;
    for (let kept = this.changes.take(now); kept; kept = this.changes.take(now)) this.refresh(kept);
    return due;
  }

  /** After the clock was set back. */
  refreshAll(): void {
    for (const kept of this.kept.values()) this.changes.set(kept, this.context.now);
  }

  private put(silence: Silence): void {
    const earlier = this.kept.get(silence.id);
    if (earlier) this.drop(earlier);
    const kept = { id: silence.id, silence, covers: compileMatch(silence.match), active: false };
    this.kept.set(kept.id, kept);
    this.refresh(kept);
  }

  private refresh(kept: Kept): void {
    const { active, next } = silenceAt(kept.silence, this.context.now);
    if (!active && next === Infinity) {
      this.drop(kept);
      return;
    }
    kept.active = active;
    this.inForce = undefined;
    this.changes.set(kept, next);
    this.context.save(SILENCE + kept.id, (): SilenceRecord => ({ ...kept.silence, active }));
  }

  private drop(kept: Kept): void {
    this.kept.delete(kept.id);
    this.changes.delete(kept);
    this.inForce = undefined;
    this.context.erase(SILENCE + kept.id);
  }
}
