import { SECOND } from '../../core/duration.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';

/** With a device's address: `[time, trap]` of its last trap. It is advisory: a crash can cost the last seconds. */
export const HEARD = '~heard:';
/** Of a partition, so that forged addresses cannot fill Redis. Named devices are always kept. */
const MAX_DEVICES = 20_000;
/** The pause after a write grows with its size, so that a storm pays next to nothing for these. */
const PAUSE_MS = { least: SECOND / 4, perDevice: 10, most: 30 * SECOND };

interface Heard {
  at: number;
  trap: string;
  unsaved: boolean;
}

export function readHeard(record: string): { at: number; trap: string } {
  const [at, trap] = JSON.parse(record);
  return { at, trap };
}

/** When each device last sent a trap, for the list of devices. */
export class HeardDevices {
  private readonly inventory: Inventory;
  private readonly devices = new Map<string, Heard>();
  private readonly unsaved = new Map<string, Heard>();
  private restUntil = 0;

  constructor(records: Records, inventory: Inventory) {
    this.inventory = inventory;
    for (const [key, record] of records) {
      if (key.startsWith(HEARD)) this.devices.set(key.slice(HEARD.length), { ...readHeard(record), unsaved: false });
    }
  }

  /** Infinity with nothing to save. */
  get saveAt(): number {
    return this.unsaved.size > 0 ? this.restUntil : Infinity;
  }

  note({ device, receivedAt, trap, trapOid }: TrapEvent): void {
    let heard = this.devices.get(device.address);
    if (!heard) {
      if (this.devices.size >= 2 * MAX_DEVICES && !this.inventory.byName(device.name)) return;
      heard = { at: 0, trap: '', unsaved: false };
      this.devices.set(device.address, heard);
    }
    heard.at = receivedAt;
    heard.trap = trap ?? trapOid;
    if (!heard.unsaved) this.unsaved.set(device.address, heard);
    heard.unsaved = true;
  }

  moveWritesTo(writes: Writes, now: number): void {
    if (now < this.saveAt) return;
    for (const [address, heard] of this.unsaved) {
      writes.set(HEARD + address, JSON.stringify([heard.at, heard.trap]));
      heard.unsaved = false;
    }
    this.restUntil = now + Math.min(PAUSE_MS.least + PAUSE_MS.perDevice * this.unsaved.size, PAUSE_MS.most);
    this.unsaved.clear();
    if (this.devices.size > 1.5 * MAX_DEVICES) this.forgetOldest(writes);
  }

  private forgetOldest(writes: Writes): void {
    const { inventory, devices } = this;
    const unnamed = [...devices].filter(([address]) => !inventory.byName(inventory.deviceAt(address).name));
    for (const [address] of unnamed.sort(([, a], [, b]) => b.at - a.at).slice(MAX_DEVICES)) {
      devices.delete(address);
      writes.set(HEARD + address, null);
    }
  }
}
