import { chunks } from '../../core/chunks.ts';
import type { Records, Writes } from '../../core/records.ts';
import type { Output } from '../../core/stage.ts';
import { addressOfRecords, type Devices, type StoredKey } from '../../rules/engine.ts';
import { type BatchReader, BatchWriter, packBatch } from '../format/batch.ts';
import type { TrapsInput } from '../format/jobs.ts';
import { partitionOf, trapQueues } from '../format/queues.ts';

const DEVICES_AN_INPUT = 20;

/**
 * A device's partition follows from its first address, which the inventory can change. This sends the records of such
 * a device to its new partition, and after them any of its traps that were queued for the old one.
 */
export class MovedDevices {
  private readonly devices: Devices;
  private readonly partition: number;
  private readonly queues: string[];
  private readonly strays = new Map<number, BatchWriter>();
  private outputs: Output[] = [];
  private erased: string[] = [];

  constructor(devices: Devices, partition: number, partitions: number) {
    this.devices = devices;
    this.partition = partition;
    this.queues = trapQueues(partitions);
  }

  /** Takes the reader's trap out of its batch, if it is another partition's. */
  takes(record: BatchReader): boolean {
    if (this.queues.length === 1) return false;
    const target = partitionOf(this.devices.deviceAt(record.origin).address, this.queues.length);
    if (target === this.partition) return false;
    const batch = this.strays.get(target) ?? new BatchWriter();
    this.strays.set(target, batch);
    batch.add(record, record.bytes.subarray(record.start, record.end));
    record.strikeOut();
    return true;
  }

  endBatch(listener: string): void {
    for (const [target, batch] of this.strays)
      this.send(target, { type: 'traps', batch: packBatch(batch.take()).toString('base64'), listener, moved: true });
    this.strays.clear();
  }

  takeOutputs(writes: Writes): Output[] {
    for (const key of this.erased) if (!writes.has(key)) writes.set(key, null);
    const { outputs } = this;
    [this.outputs, this.erased] = [[], []];
    return outputs;
  }

  /** Sends the records of other partitions' devices there, and returns those that stay. */
  sendRecords(records: Records, keys: StoredKey[]): Records {
    if (this.queues.length === 1) return records;
    const leaving = new Map<number, Map<string, [string, string][]>>();
    const targetOf = (address: string): number => partitionOf(address, this.queues.length);
    const leaves = (address: string): boolean => targetOf(address) !== this.partition;
    for (const [key, address] of addressOfRecords(records, this.devices, leaves, keys)) {
      const target = targetOf(address);
      const byAddress = leaving.get(target) ?? new Map<string, [string, string][]>();
      const ofDevice = byAddress.get(address) ?? [];
      ofDevice.push([key, records.get(key) ?? '']);
      leaving.set(target, byAddress.set(address, ofDevice));
      this.erased.push(key);
    }
    if (leaving.size === 0) return records;
    for (const [target, byAddress] of leaving) {
      for (const some of chunks([...byAddress.values()], DEVICES_AN_INPUT))
        this.send(target, { type: 'records', records: some.flat() });
    }
    const kept = new Map(records);
    for (const key of this.erased) kept.delete(key);
    return kept;
  }

  private send(target: number, input: TrapsInput): void {
    this.outputs.push({ queue: this.queues[target] ?? '', input });
  }
}
