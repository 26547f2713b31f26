/** The names of the BullMQ queues. Each has one stage, with one owner at a time. */
export const ALERTS_QUEUE = 'alerts';

export function trapQueue(partition: number): string {
  return `traps-${partition}`;
}

export function channelQueue(channel: string): string {
  return `channel-${encodeURIComponent(channel)}`;
}
