import { counted, grouped } from '../../core/counted.ts';
import { formatDuration } from '../../core/duration.ts';
import { printable } from '../../core/printable.ts';

const TOP = 5;
/** A recording can name any number of senders and OIDs. */
const MAX_NAMES = 100_000;

export class Counter {
  total = 0;
  private readonly counts = new Map<string, { count: number }>();

  add(name: string): void {
    this.total++;
    const known = this.counts.get(name);
    if (known) known.count++;
    else if (this.counts.size < MAX_NAMES) this.counts.set(name, { count: 1 });
  }

  has(name: string): boolean {
    return this.counts.has(name);
  }

  /** `sw1 (4,100), sw2 (12) and 3 more` */
  top(): string {
    const ranked = [...this.counts].sort(([, one], [, other]) => other.count - one.count);
    const named = ranked.slice(0, TOP).map(([name, { count }]) => `${printable(name)} (${grouped(count)})`);
    return named.join(', ') + (ranked.length > TOP ? ` and ${grouped(ranked.length - TOP)} more` : '');
  }
}

export class Summary {
  readonly devices = new Counter();
  readonly traps = new Counter();
  readonly rejected = new Counter();
  /** By rule; an alert that resolves and fires again counts again. */
  readonly alerts = new Counter();
  readonly messages = new Counter();
  unreadable = 0;
  firstUnreadable: string | undefined;
  /** Why the rest of the recording could not be read. */
  cutShortBy: string | undefined;
  outOfOrder = 0;
  /** From the first trap to the last. */
  span = 0;
  firing = 0;
  suppressed = 0;
  silenced = 0;
  waiting = 0;

  lines(): string[] {
    const flow = [
      counted(this.traps.total, 'trap'),
      counted(this.alerts.total, 'alert'),
      counted(this.messages.total, 'message'),
    ];
    const muted = [
      this.suppressed && `${grouped(this.suppressed)} suppressed`,
      this.silenced && `${grouped(this.silenced)} silenced`,
    ];
    const hint = this.rejected.has('wrong_community') ? '; --any-community accepts every community' : '';
    const rows: [string, string | 0][] = [
      ['noisiest devices', this.devices.top()],
      ['noisiest traps', this.traps.top()],
      ['alerts by rule', this.alerts.top()],
      ['messages by channel', this.messages.top()],
      ['firing at the end', [grouped(this.firing), ...muted.filter(Boolean)].join(', ')],
      ['not yet sent', this.waiting && `${counted(this.waiting, 'change')}; a longer --run-on shows their messages`],
      ['rejected', this.rejected.top() + hint],
      [
        'unreadable',
        this.unreadable && `${grouped(this.unreadable)}, first at ${printable(this.firstUnreadable ?? '')}`,
      ],
      ['out of order', this.outOfOrder && `${grouped(this.outOfOrder)}, taken at the latest time before them`],
    ];
    return [
      `${flow.join(' → ')}${this.span > 0 ? ` (traps over ${formatDuration(this.span)})` : ''}`,
      ...rows.filter(([, value]) => value).map(([name, value]) => `  ${name.padEnd(20)} ${value}`),
    ];
  }
}
