import { MINUTE } from './duration.ts';
import type { Log, LogFields } from './log.ts';

/** Warns once a minute about each subject, for a bounded number of subjects, and says how much it left out. */
export class ThrottledLog {
  private readonly log: Log;
  private readonly maxSubjects: number;
  private readonly heard = new Set<string>();
  private leftOut = 0;

  constructor(log: Log, maxSubjects = 10) {
    this.log = log;
    this.maxSubjects = maxSubjects;
  }

  warn(subject: string, message: string, fields?: LogFields): void {
    if (this.heard.size >= this.maxSubjects || this.heard.has(subject)) {
      this.leftOut++;
      return;
    }
    if (this.heard.size === 0) setTimeout(() => this.reset(message), MINUTE).unref();
    this.heard.add(subject);
    this.log.warn(message, fields);
  }

  private reset(first: string): void {
    if (this.leftOut > 0) this.log.warn(`${this.leftOut} more in the last minute, like: ${first}`);
    this.heard.clear();
    this.leftOut = 0;
  }
}
