/** The names of the BullMQ queues. Each has one stage, with one owner at a time. */
export const ALERTS_QUEUE = 'alerts';
export const POLL_QUEUE = 'poll';

/** The name holds the count, so that a process with another count can never feed or read this partition. */
export function trapQueues(partitions: number): string[] {
  return Array.from({ length: partitions }, (_, partition) => `traps-${partition + 1}-of-${partitions}`);
}

export function isTrapQueue(queue: string): boolean {
  return queue.startsWith('traps-');
}

export function channelQueue(channel: string): string {
  return `channel-${encodeURIComponent(channel)}`;
}

/** Undefined for a queue that is no channel's. */
export function channelOfQueue(queue: string): string | undefined {
  return queue.startsWith('channel-') ? decodeURIComponent(queue.slice('channel-'.length)) : undefined;
}

/** The partition of a `Device.address`. Stored state depends on this hash (FNV-1a), so it cannot change. */
export function partitionOf(address: string, partitions: number): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < address.length; at++) hash = Math.imul(hash ^ address.charCodeAt(at), 0x01000193);
  return ((hash ^ (hash >>> 16)) >>> 0) % partitions;
}
