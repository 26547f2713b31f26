import { readdirSync, readFileSync, readlinkSync } from 'node:fs';

// What Linux says about this process's UDP sockets. Elsewhere there are none.

interface Row {
  port: number;
  inode: string;
  drops: number;
}

export function ownUdpSockets(): (Row & { descriptor: number })[] {
  const rows = socketRows();
  return orNothing(() => readdirSync('/proc/self/fd')).flatMap((descriptor) => {
    const [link] = orNothing(() => [readlinkSync(`/proc/self/fd/${descriptor}`)]);
    const row = rows.find(({ inode }) => link === `socket:[${inode}]`);
    return row ? [{ ...row, descriptor: Number(descriptor) }] : [];
  });
}

/** Reads how many datagrams were dropped because these sockets' buffers were full. */
export class KernelDrops {
  private readonly inodes: Set<string>;
  private reported = 0;

  constructor(ports: number[]) {
    this.inodes = new Set(ownUdpSockets().flatMap(({ port, inode }) => (ports.includes(port) ? [inode] : [])));
  }

  /** Since the last call. */
  take(): number {
    const rows = socketRows().filter((row) => this.inodes.has(row.inode));
    const fresh = Math.max(0, rows.reduce((sum, row) => sum + row.drops, 0) - this.reported);
    this.reported += fresh;
    return fresh;
  }
}

function socketRows(): Row[] {
  return ['udp', 'udp6']
    .flatMap((table) => orNothing(() => readFileSync(`/proc/self/net/${table}`, 'latin1').trim().split('\n').slice(1)))
    .map((line) => line.trim().split(/\s+/))
    .map((row) => ({
      port: Number.parseInt(row[1]?.split(':')[1] ?? '', 16),
      inode: row[9] ?? '',
      drops: Number(row[12]),
    }));
}

function orNothing(read: () => string[]): string[] {
  try {
    return read();
  } catch {
    return [];
  }
}
