import type { Settings } from '../../config/schema.ts';
import type { Endpoint } from '../../core/endpoint.ts';
import type { Log, LogFields } from '../../core/log.ts';
import type { InventoryEntry } from '../../network/inventory/inventory.ts';
import type { ReceiverSettings } from '../../snmp/receiver.ts';
import type { EngineIdentity } from '../../snmp/usm/local-engine.ts';
import type { RedisTarget } from '../redis/target.ts';

// What the main thread and the listener's thread say to each other.

/** What a reload can change. */
export interface ListenerSettings {
  snmp: ReceiverSettings;
  intake: Settings['intake'];
  inventory: InventoryEntry[];
}

export interface ListenerStart {
  listen: Endpoint[];
  partitions: number;
  spoolFolder: string;
  redis: RedisTarget;
  engine: EngineIdentity;
  settings: ListenerSettings;
}

export type ToListener =
  | { type: 'start'; start: ListenerStart }
  | { type: 'reload'; settings: ListenerSettings }
  /** Redis has the right layout, and this memory limit (0 for none). */
  | { type: 'open'; redisMemory: number }
  | { type: 'stop' };

export type FromListener =
  | { type: 'listening'; sockets: { endpoint: Endpoint; buffer: number }[] }
  | { type: 'refused'; message: string }
  | { type: 'spooled'; bytes: number }
  | { type: 'log'; level: keyof Log; message: string; fields?: LogFields }
  | { type: 'stopped' };
