import { DAY, HOUR } from '../../core/duration.ts';
import type { Device } from '../../core/model/device.ts';
import type { Records, Writes } from '../../core/records.ts';
import { decodePort, encodePort, newPort, type PortHistory } from '../routine/port-history.ts';
import { DEVICE, type Devices, deviceNow, PORT, portKey, splitPortKey } from '../state/records.ts';
import { DeviceMemory } from './device-memory.ts';

// Of one partition. Past these nothing more is learned, and what is not known is never routine.
const MAX_UNNAMED_DEVICES = 20_000;
const MAX_PORTS = 200_000;
const MAX_PORTS_A_DEVICE = 1000;
const FORGET_AFTER = 60 * DAY;

/** The memories of a partition's devices, with what has changed in them since it was last taken. */
export class DeviceMemories {
  private readonly devices = new Map<string, DeviceMemory>();
  private ports = 0;
  private readonly unsavedDevices = new Set<DeviceMemory>();
  private readonly unsavedPorts = new Map<PortHistory, DeviceMemory>();
  private readonly erased = new Set<string>();
  private sweepAt = 0;

  /** `unsaved` is for records that another partition has handed over. */
  restore(records: Records, devices: Devices, unsaved: boolean): void {
    const byStoredName = new Map<string, DeviceMemory>();
    for (const [key, record] of records) {
      if (!key.startsWith(DEVICE)) continue;
      const stored = DeviceMemory.deviceOf(record);
      const { name, address } = deviceNow(devices, stored.name, stored.address);
      const memory = this.devices.get(name) ?? new DeviceMemory(name, address);
      if (!memory.office) memory.decode(record);
      this.devices.set(name, memory);
      byStoredName.set(stored.name, memory);
      if (name !== stored.name) this.erased.add(key);
      if (unsaved || name !== stored.name || address !== stored.address) this.save(memory);
    }
    for (const [key, record] of records) {
      if (!key.startsWith(PORT)) continue;
      const [device, id] = splitPortKey(key);
      const memory = byStoredName.get(device);
      if (memory?.name !== device) this.erased.add(key);
      if (!memory || memory.ports.has(id)) continue;
      const port = decodePort(id, record);
      this.addPort(memory, port);
      if (unsaved || memory.name !== device) this.savePort(memory, port);
    }
  }

  known(name: string): DeviceMemory | undefined {
    return this.devices.get(name);
  }

  /** Past the limit, a device that the inventory does not name gets a memory that is not kept. */
  of({ name, address }: Pick<Device, 'name' | 'address'>, now: number): DeviceMemory {
    if (now >= this.sweepAt) this.sweep(now);
    let memory = this.devices.get(name);
    if (!memory) {
      memory = new DeviceMemory(name, address);
      if (name !== address || this.devices.size < MAX_UNNAMED_DEVICES) this.devices.set(name, memory);
    }
    memory.heardAt = now;
    return memory;
  }

  /** Undefined where there is no room. */
  newPort(memory: DeviceMemory, id: string): PortHistory | undefined {
    if (this.ports >= MAX_PORTS || memory.ports.size >= MAX_PORTS_A_DEVICE || !this.keeps(memory)) return undefined;
    const port = newPort(id);
    this.addPort(memory, port);
    return port;
  }

  forgetPort(memory: DeviceMemory, port: PortHistory): void {
    memory.ports.delete(port.id);
    if (port.visits > 0) memory.visitedPorts--;
    this.ports--;
    this.unsavedPorts.delete(port);
    this.erased.add(portKey(memory.name, port.id));
  }

  save(memory: DeviceMemory): void {
    memory.savedAt = memory.heardAt;
    if (this.keeps(memory)) this.unsavedDevices.add(memory);
  }

  savePort(memory: DeviceMemory, port: PortHistory): void {
    this.unsavedPorts.set(port, memory);
    if (memory.heardAt - memory.savedAt > DAY) this.save(memory);
  }

  moveWritesTo(writes: Writes): void {
    for (const key of this.erased) writes.set(key, null);
    for (const memory of this.unsavedDevices) writes.set(DEVICE + memory.name, memory.encode());
    for (const [port, { name }] of this.unsavedPorts) writes.set(portKey(name, port.id), encodePort(port));
    this.erased.clear();
    this.unsavedDevices.clear();
    this.unsavedPorts.clear();
  }

  private keeps(memory: DeviceMemory): boolean {
    return this.devices.get(memory.name) === memory;
  }

  private addPort(memory: DeviceMemory, port: PortHistory): void {
    memory.ports.set(port.id, port);
    if (port.visits > 0) memory.visitedPorts++;
    this.ports++;
  }

  /** Where room is short, what has taught nothing in a day goes too, so that forged traps do not hold it for long. */
  private sweep(now: number): void {
    this.sweepAt = now + HOUR;
    const crowded = this.devices.size >= MAX_UNNAMED_DEVICES || this.ports >= MAX_PORTS;
    for (const memory of this.devices.values()) {
      const oldest = now - (crowded && memory.visitedPorts === 0 ? DAY : FORGET_AFTER);
      const gone = memory.heardAt < oldest;
      for (const port of memory.ports.values()) {
        const lasting = port.carries || port.failed;
        if (gone || (!lasting && port.changedAt < oldest)) this.forgetPort(memory, port);
      }
      if (!gone) continue;
      this.devices.delete(memory.name);
      this.unsavedDevices.delete(memory);
      if (memory.savedAt > 0) this.erased.add(DEVICE + memory.name);
    }
  }
}
