import { MINUTE } from '../../core/duration.ts';
import { OWN_DEVICE } from '../../core/model/alert.ts';
import type { Device } from '../../core/model/device.ts';
import { automaticKey } from '../automatic/automatic-key.ts';
import { NO_TIMING, type Rule } from '../rule.ts';
import type { RuleSettings } from '../settings.ts';
import type { Details } from './key-state.ts';

export const OVERFLOW_RULE = 'overflow';

/** The last tenth of the room is kept for devices with fewer keys than this. */
const QUIET_DEVICE = 100;

export const overflowRule: Pick<Rule, 'id' | 'timing' | 'key'> = {
  id: OVERFLOW_RULE,
  timing: { ...NO_TIMING, expire: 15 * MINUTE },
  key: automaticKey(),
};

/** How many keys one partition may track. */
export class Limits {
  private readonly settings: RuleSettings['alertLimits'];
  private readonly room: number;
  private readonly roomForNoisy: number;
  private readonly quiet: number;
  private readonly partition: number | undefined;

  constructor(settings: RuleSettings['alertLimits'], partitions: number, partition: number | undefined) {
    const { total, perDevice } = settings;
    this.settings = settings;
    // However many partitions there are, one device can reach its own cap with room left for others.
    this.room = Math.max(Math.ceil(total / partitions), Math.min(total, 2 * perDevice));
    const reserve = Math.ceil(this.room / 10);
    this.roomForNoisy = this.room - reserve;
    this.quiet = Math.min(QUIET_DEVICE, Math.ceil(reserve / 10));
    this.partition = partitions > 1 ? partition : undefined;
  }

  /** The cap that one more key would pass. */
  reached(onDevice: number, inAll: number): 'perDevice' | 'total' | null {
    if (onDevice >= this.settings.perDevice) return 'perDevice';
    return inAll >= (onDevice < this.quiet ? this.room : this.roomForNoisy) ? 'total' : null;
  }

  overflowDetails(cap: 'perDevice' | 'total', device: Device): Details {
    const rest = `raises for new ones are only counted here (alertLimits.${cap} is ${this.settings[cap]})`;
    if (cap === 'perDevice') {
      const { name, address, labels } = device;
      const summary = `${name} has too many alerts: ${rest}`;
      return { rule: OVERFLOW_RULE, device: name, key: {}, severity: 'major', summary, labels, address };
    }
    const key: Record<string, string> = this.partition === undefined ? {} : { partition: String(this.partition) };
    const summary = `Trapline holds too many alerts: ${rest}`;
    return { rule: OVERFLOW_RULE, device: OWN_DEVICE, key, severity: 'critical', summary, labels: {} };
  }
}
