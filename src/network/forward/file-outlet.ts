import { appendFile, mkdir } from 'node:fs/promises';
import { dirname } from 'node:path';
import type { Log } from '../../core/log.ts';
import { errorMessage } from '../../core/problem.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { CLOSE_PATIENCE, Outlet } from './outlet.ts';

/** Node appends up to 512 KiB in one call, which no other process's write can come between. */
const MAX_WRITE = 256 * 1024;

/** Appends a record for each trap. The file is opened for each write, so that it can be rotated. */
export class FileOutlet extends Outlet {
  private readonly path: string;
  private readonly records: Buffer[] = [];
  private writing: Promise<void> | undefined;

  constructor(path: string, log: Log) {
    super(path, log);
    this.path = path;
  }

  send(record: Buffer): void {
    this.records.push(record);
    this.waiting += record.length;
    this.writing ??= this.writeAll();
  }

  protected async finish(): Promise<void> {
    if (this.writing) await settlesWithin(this.writing, CLOSE_PATIENCE);
    if (this.records.length > 0) this.lose('the file takes no more', this.records.splice(0).length);
  }

  private async writeAll(): Promise<void> {
    // A folder that cannot be made shows as the failure of the write.
    await mkdir(dirname(this.path), { recursive: true }).catch(() => {});
    while (this.records.length > 0) {
      let count = 0;
      for (let size = 0; count < this.records.length && size < MAX_WRITE; count++)
        size += this.records[count]?.length ?? 0;
      const bytes = Buffer.concat(this.records.splice(0, count));
      try {
        await appendFile(this.path, bytes, { mode: 0o644 });
        this.counts.sent += count;
      } catch (error) {
        this.lose(errorMessage(error), count);
      }
      this.waiting -= bytes.length;
    }
    this.writing = undefined;
  }
}
