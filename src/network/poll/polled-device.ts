import type { Device } from '../../core/model/device.ts';
import type { Access } from './access.ts';
import { Session } from './session.ts';
import type { PollEntry } from './settings.ts';
import type { DeviceStatus, StoredLinks } from './status.ts';
import type { Transport } from './transport.ts';

/** A device of the inventory that has credentials. */
export class PolledDevice {
  /** Its name. */
  readonly id: string;
  readonly device: Device;
  /** One for each way to ask it, in the order to try them. */
  readonly sessions: readonly Session[];
  /** The one that it last answered, or else the first. */
  session: Session;
  status: DeviceStatus;
  links: StoredLinks | undefined;
  answeredAt = 0;
  /** When its last trap came. */
  heardAt = 0;
  /** When a neighbour last said that it had lost it. */
  lostAt = 0;

  constructor(device: Device, [first, ...others]: [Access, ...Access[]], transport: Transport, status: DeviceStatus) {
    this.id = device.name;
    this.device = device;
    this.status = status;
    const open = (access: Access): Session => new Session(transport, device.address, access);
    const preferred = open(first);
    this.sessions = [preferred, ...others.map(open)];
    this.session = this.sessions.find(({ access }) => access.fingerprint === status.access) ?? preferred;
  }

  get settings(): PollEntry {
    return this.session.access.settings;
  }

  /** Whether it has ever answered to today's credentials. Only then does its silence mean anything. */
  get proven(): boolean {
    return this.session.access.fingerprint === this.status.access;
  }
}
