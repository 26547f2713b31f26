import type { ChannelTraits, DispatchedAlert } from '../../core/model/notice.ts';
import { packNotice } from '../../core/model/packed.ts';
import type { Output } from '../../core/stage.ts';
import type { MergedNotice } from '../../notify/channel.ts';
import type { ChannelInput } from '../format/jobs.ts';
import { channelQueue } from '../format/queues.ts';
import { type ChannelStore, PersistedMap } from './persisted-map.ts';

const MAX_DIVERTED = 100_000;

/** Passes on what a channel could not deliver, and later what the fallback is owed of those alerts. */
export class Fallback {
  private readonly channel: ChannelTraits;
  private readonly diverted: PersistedMap<true>;
  /** Expiries of alerts whose messages may still wait in the backlog, and so be passed on later. */
  private readonly expiries: PersistedMap<DispatchedAlert>;
  private readonly inputs: ChannelInput[] = [];

  constructor(store: ChannelStore, channel: ChannelTraits) {
    this.channel = channel;
    this.diverted = new PersistedMap(store, 'diverted:', MAX_DIVERTED);
    this.expiries = new PersistedMap(store, 'expired:', MAX_DIVERTED);
  }

  /** A newer message overrules an expiry. */
  queued({ alerts }: MergedNotice): void {
    if (this.expiries.all.size > 0) for (const { id } of alerts) this.expiries.delete(id);
  }

  gaveUp(notice: MergedNotice): void {
    this.forward(notice, notice.alerts);
    this.passExpiries(notice.alerts.flatMap(({ id }) => this.expiries.all.get(id) ?? []));
  }

  /** People are owed an alert's end, and a tracker its every change. */
  sent(notice: MergedNotice): void {
    if (this.diverted.all.size === 0) return;
    const wantsAll = this.channel.audience === 'tracker' && notice.kind !== 'reminder';
    const owed = notice.alerts.filter(
      ({ id, status }) => (wantsAll || status === 'resolved') && this.diverted.all.has(id),
    );
    if (owed.length > 0) this.forward({ ...notice, merged: undefined }, owed);
  }

  /** The channel itself is not told of these. */
  expired(alerts: DispatchedAlert[]): void {
    for (const alert of alerts) this.expiries.set(alert.id, alert);
    this.passExpiries(alerts);
  }

  takeOutputs(backlogIsEmpty: boolean): Output[] {
    if (backlogIsEmpty) for (const id of this.expiries.all.keys()) this.expiries.delete(id);
    return this.inputs.splice(0).map((input) => ({ queue: channelQueue(this.channel.name), input }));
  }

  private passExpiries(alerts: DispatchedAlert[]): void {
    const owed = alerts.filter(({ id }) => this.diverted.all.has(id));
    for (const { id } of owed) this.diverted.delete(id);
    if (owed.length > 0) this.inputs.push({ type: 'expired', alerts: owed });
  }

  private forward(notice: MergedNotice, alerts: DispatchedAlert[]): void {
    for (const { id, status } of alerts) {
      if (status === 'firing') this.diverted.set(id, true);
      else this.diverted.delete(id);
    }
    const passed = { ...notice, id: `${notice.id}-f`, channel: this.channel.name, alerts };
    this.inputs.push({ type: 'notices', notices: [packNotice(passed)] });
  }
}
