import { SECOND } from '../../core/duration.ts';

/** So many ports within such a time do not change by chance, even as an office empties. The longer comes first. */
const SIZES = [
  { ports: 8, within: 20 * SECOND },
  { ports: 5, within: 5 * SECOND },
];
const KEPT = 8;

/** The last ports of a device that did one thing. */
export class Burst {
  private readonly ports: string[] = [];
  private readonly times: number[] = [];

  /** Returns when the burst began, if this port is part of one. */
  add(port: string, now: number): number | undefined {
    const { ports, times } = this;
    const again = ports.indexOf(port);
    const dropped = again >= 0 ? again : ports.length === KEPT ? 0 : ports.length;
    for (let at = dropped; at < ports.length - 1; at++) {
      ports[at] = ports[at + 1] ?? '';
      times[at] = times[at + 1] ?? 0;
    }
    const last = Math.max(dropped, ports.length - 1);
    ports[last] = port;
    times[last] = now;
    for (const { ports: size, within } of SIZES) {
      const first = times.length >= size ? times[times.length - size] : undefined;
      if (first !== undefined && now - first <= within) return first;
    }
    return undefined;
  }

  since(time: number): string[] {
    return this.ports.filter((_, at) => (this.times[at] ?? 0) >= time);
  }
}
