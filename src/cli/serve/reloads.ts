import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import type { ReloadOutcome } from '../../api/runtime.ts';
import { SECOND } from '../../core/duration.ts';
import type { Member } from '../../pipeline/runtime/members.ts';

/** Less than a client waits for an answer. */
const PATIENCE = 25 * SECOND;
const REMEMBERED = 10;

interface ReloadParts {
  /** Resolves to the warnings, and never rejects. */
  reload(): Promise<string[]>;
  self(): Member;
  /** The other live members, after telling them of this one; none while Redis is away. */
  others(): Promise<Member[]>;
}

/** Runs this process's reloads one at a time. Processes ask each other for one through the list of members. */
export class Reloads {
  private readonly parts: ReloadParts;
  private readonly asked = new Set<string>();
  private begun: string[] = [];
  private done: string[] = [];
  private warnings: string[] = [];
  private last: Promise<void> = Promise.resolve();

  constructor(parts: ReloadParts) {
    this.parts = parts;
  }

  get state(): NonNullable<Member['reloads']> {
    return { asked: [...this.asked], done: this.done, warnings: this.warnings };
  }

  /** This process alone. */
  run(id?: string): Promise<void> {
    if (id) this.begun = [...this.begun.slice(-REMEMBERED), id];
    this.last = this.last.then(async () => {
      this.warnings = await this.parts.reload();
      if (id) this.done = [...this.done.slice(-REMEMBERED), id];
    });
    return this.last;
  }

  /** Does what any of these members asks for. */
  follow(live: Member[]): void {
    for (const id of live.flatMap(({ reloads }) => reloads?.asked ?? []))
      if (!this.begun.includes(id)) void this.run(id);
  }

  /** Has every process reload, and waits a bounded time for them. */
  async runEverywhere(): Promise<ReloadOutcome[]> {
    const id = randomUUID();
    const isDone = ({ reloads }: Member): boolean => reloads?.done.includes(id) === true;
    const deadline = performance.now() + PATIENCE;
    this.asked.add(id);
    void this.run(id);
    // A process that is busy reloading can drop off the list for a while.
    const all = new Map<string, Member>();
    do {
      for (const member of [this.parts.self(), ...(await this.parts.others())]) all.set(member.id, member);
      await sleep(100);
    } while (![...all.values()].every(isDone) && performance.now() < deadline);
    this.asked.delete(id);
    return [...all.values()].map((member) => {
      const { host, pid, reloadError: error, reloads } = member;
      if (!isDone(member)) return { host, pid, outcome: 'pending', warnings: [] };
      return { host, pid, outcome: error ? 'refused' : 'reloaded', error, warnings: reloads?.warnings ?? [] };
    });
  }
}
