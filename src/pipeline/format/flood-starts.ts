/** The record of a partition that lists its newest `FloodStart`s. */
export const FLOOD_STARTS = '~floods';

/** The traps that a device put in the ordinary log before it counted as noisy. They give way with the rest of its flood. */
export interface FloodStart {
  origin: string;
  until: number;
  weight: number;
}

export function readFloodStarts(record: string | null | undefined): FloodStart[] {
  return JSON.parse(record ?? '[]');
}
