import { counted } from '../../core/counted.ts';
import { DAY, HOUR, MINUTE } from '../../core/duration.ts';
import { instantOf, zoneOffset } from '../../core/local-time.ts';
import { type Alert, ownAlert } from '../../core/model/alert.ts';
import type { Notice } from '../../core/model/notice.ts';
import type { Records } from '../../core/records.ts';
import { shortHash } from '../../core/short-hash.ts';
import type { RoutineSummarySettings } from '../policy/settings.ts';
import type { DispatchContext } from '../state/dispatch-context.ts';

const KEY = 'routine-summary';
const MAX_RULES = 50;
const MAX_DEVICES = 1000;
const LISTED_RULES = 10;

interface Tally {
  since: number;
  alerts: number;
  rules: { rule: string; alerts: number; devices: string[]; example: string }[];
}

/** Counts the routine alerts, and sums them up once a day. */
export class RoutineSummary {
  private readonly settings: RoutineSummarySettings | undefined;
  private readonly context: DispatchContext;
  private tally: Tally | undefined;
  private dueAt = Infinity;

  constructor(settings: RoutineSummarySettings | undefined, context: DispatchContext, records: Records) {
    const stored = records.get(KEY);
    this.settings = settings;
    this.context = context;
    if (stored !== undefined) this.begin(JSON.parse(stored));
  }

  count({ rule, device, summary }: Alert): void {
    if (!this.settings) return;
    const tally = this.tally ?? this.begin({ since: this.context.now, alerts: 0, rules: [] });
    tally.alerts++;
    this.context.save(KEY, () => tally);
    if (tally.rules.length < MAX_RULES && !tally.rules.some((one) => one.rule === rule)) {
      tally.rules.push({ rule, alerts: 0, devices: [], example: summary });
    }
    const kind = tally.rules.find((one) => one.rule === rule);
    if (!kind) return;
    kind.alerts++;
    if (kind.devices.length < MAX_DEVICES && !kind.devices.includes(device)) kind.devices.push(device);
  }

  nextDeadline(): number {
    return this.dueAt;
  }

  /** The day's notices, once their time has come. */
  advance(): Notice[] {
    const { tally, context } = this;
    const { now } = context;
    if (!tally || now < this.dueAt) return [];
    this.tally = undefined;
    this.dueAt = Infinity;
    context.erase(KEY);
    const summary = `${counted(tally.alerts, 'routine alert')} in the last day, none worth a message`;
    const covers = tally.rules
      .sort((a, b) => b.alerts - a.alerts)
      .slice(0, LISTED_RULES)
      .map(({ rule, alerts, devices, example }) => ({ rule, alerts, devices: devices.length, examples: [example] }));
    const alert = {
      ...ownAlert({ rule: 'trapline-routine', key: {}, severity: 'info', summary }, tally.since),
      covers,
    };
    return (this.settings?.to ?? []).map((channel) => {
      const id = shortHash([now, context.nextSerial(), channel]);
      return {
        id,
        channel,
        at: now,
        kind: 'first',
        group: { id, labels: {}, firing: 0, closed: true },
        alerts: [alert],
      };
    });
  }

  private begin(tally: Tally): Tally {
    const { at = '00:00', timeZone = 'UTC' } = this.settings ?? {};
    const [hours = 0, minutes = 0] = at.split(':').map(Number);
    const today =
      Math.floor((tally.since + zoneOffset(tally.since, timeZone)) / DAY) * DAY + hours * HOUR + minutes * MINUTE;
    this.tally = tally;
    this.dueAt = instantOf(instantOf(today, timeZone) > tally.since ? today : today + DAY, timeZone);
    return tally;
  }
}
