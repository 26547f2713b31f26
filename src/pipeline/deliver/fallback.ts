import type { DispatchedAlert } from '../../core/model/notice.ts';
import { packNotice } from '../../core/model/packed.ts';
import type { Output } from '../../core/stage.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import type { ChannelInput } from '../format/jobs.ts';
import { channelQueue } from '../format/queues.ts';
import { type ChannelStore, PersistedMap } from './persisted-map.ts';

const MAX_DIVERTED = 100_000;

/** Passes on what a channel could not deliver, and later the resolutions of those alerts, which are owed there too. */
export class Fallback {
  private readonly channel: string;
  private readonly diverted: PersistedMap<true>;
  private notices: MergedNotice[] = [];

  constructor(store: ChannelStore, channel: string) {
    this.channel = channel;
    this.diverted = new PersistedMap(store, 'diverted:', MAX_DIVERTED);
  }

  gaveUp(notice: MergedNotice): void {
    this.forward(notice, notice.alerts);
  }

  sent(notice: MergedNotice): void {
    if (this.diverted.all.size === 0) return;
    const owed = notice.alerts.filter(({ id, status }) => status === 'resolved' && this.diverted.all.has(id));
    if (owed.length > 0) this.forward({ ...notice, merged: undefined }, owed);
  }

  takeOutputs(): Output[] {
    const input: ChannelInput = { type: 'notices', notices: this.notices.map(packNotice) };
    this.notices = [];
    return input.notices.length > 0 ? [{ queue: channelQueue(this.channel), input }] : [];
  }

  private forward(notice: MergedNotice, alerts: DispatchedAlert[]): void {
    for (const { id, status } of alerts) {
      if (status === 'firing') this.diverted.set(id, true);
      else this.diverted.delete(id);
    }
    this.notices.push({ ...notice, id: `${notice.id}-f`, channel: this.channel, alerts });
  }
}
