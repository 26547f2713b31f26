import type { Resolution } from '../../core/model/alert.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { readNamed } from '../compile/reference.ts';
import type { Rule } from '../rule.ts';
import type { TrackedAlert } from '../state/tracked-alert.ts';
import type { TrackedAlerts } from '../state/tracked-alerts.ts';
import type { Transitions } from '../state/transitions.ts';
import { textOf } from '../values.ts';
import type { DeviceMemory } from './device-memory.ts';

const NAMES = ['ifName', 'ifDescr'];

interface Restart {
  /** Alerts last raised up to this time are in doubt. */
  before: number;
  /** Those raised later may be reports of the new boot, and are not ended. */
  sureBefore: number;
  until: number;
  /** By a trap, and not by the uptime alone. */
  announced: boolean;
}

/** The alerts that were raised before their device restarted. Their recovery may be lost, and their ifIndex another's. */
export class Doubts {
  private readonly store: TrackedAlerts;
  private readonly transitions: Transitions;
  private readonly isVerified: (tracked: TrackedAlert) => boolean;
  /** Those that are known by an ifIndex and have a name: by device, then by rule and name. */
  private readonly named = new Map<string, Map<string, TrackedAlert>>();
  private readonly unannounced = new Set<string>();

  /** An alert that `isVerified` is settled by a poll, so no time limit is put on it. */
  constructor(store: TrackedAlerts, transitions: Transitions, isVerified: (tracked: TrackedAlert) => boolean) {
    this.store = store;
    this.transitions = transitions;
    this.isVerified = isVerified;
  }

  raise({ name }: DeviceMemory, { before, sureBefore, until, announced }: Restart, now: number): void {
    this.named.delete(name);
    for (const tracked of this.store.onDevice(name)) {
      const { rule, doubt, lastSeen, shown } = tracked;
      if (tracked.raised && rule.clearable && rule.timing.absent === 0 && lastSeen <= before) {
        const ends = lastSeen <= sureBefore && !this.isVerified(tracked) ? until : Infinity;
        tracked.doubt = {
          until: Math.min(ends, doubt?.until ?? Infinity),
          announced: announced || !!doubt?.announced,
        };
        this.transitions.settle(tracked, shown, now);
      }
      this.index(tracked);
    }
  }

  /** The restart that an uptime seemed to show was none. */
  withdraw(device: string, now: number): void {
    if (!this.unannounced.delete(device)) return;
    for (const tracked of this.store.onDevice(device)) {
      if (!tracked.doubt || tracked.doubt.announced) continue;
      const { shown } = tracked;
      tracked.doubt = undefined;
      this.transitions.settle(tracked, shown, now);
    }
  }

  index(tracked: TrackedAlert): void {
    const { doubt, details, currentDevice } = tracked;
    if (!doubt) return;
    if (!doubt.announced) this.unannounced.add(currentDevice);
    if (tracked.keyText !== details.about?.ifIndex) return;
    for (const varbind of NAMES) {
      const name = details.varbinds?.[varbind];
      if (!name) continue;
      const onDevice = this.named.get(currentDevice) ?? new Map();
      this.named.set(currentDevice, onDevice.set(`${details.rule} ${varbind} ${name}`, tracked));
    }
  }

  /**
   * Ends the alerts in doubt that a trap shows to have another ifIndex now. Returns false for a clear that is about
   * another interface than the alert with its key.
   */
  renumber(event: TrapEvent, rule: Rule, keyText: string, role: 'raise' | 'clear', now: number): boolean {
    const onDevice = this.named.size > 0 ? this.named.get(event.device.name) : undefined;
    if (!onDevice) return true;
    const holder = this.store.find(event.device.name, rule.id, keyText);
    for (const varbind of NAMES) {
      const name = textOf(readNamed(event, varbind, true));
      if (!name) continue;
      const key = `${rule.id} ${varbind} ${name}`;
      const namesake = onDevice.get(key);
      onDevice.delete(key);
      if (onDevice.size === 0) this.named.delete(event.device.name);
      const moved = `since the restart, ${name} is ifIndex ${keyText}`;
      if (namesake?.doubt && namesake !== holder)
        this.end(namesake, role === 'clear' ? 'cleared' : 'expired', moved, now);
      const earlier =
        holder?.doubt && holder.keyText === holder.details.about?.ifIndex && holder.details.varbinds?.[varbind];
      if (!earlier) continue;
      if (earlier !== name && role === 'raise')
        this.end(holder, 'expired', `${moved}; the state of ${earlier} is not known`, now);
      return earlier === name || role === 'raise';
    }
    return true;
  }

  private end(tracked: TrackedAlert, resolution: Resolution, reason: string, now: number): void {
    const { shown } = tracked;
    tracked.dismiss();
    this.transitions.settle(tracked, shown, now, resolution, reason);
  }
}
