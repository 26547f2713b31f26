import type { ServerResponse } from 'node:http';
import { AlertCache } from './alert-cache.ts';
import { AlertList } from './alerts/list.ts';
import { Assignments } from './history/assignments.ts';
import { promptly } from './http-error.ts';
import { IncidentList } from './incidents/list.ts';
import type { Runtime } from './runtime.ts';
import { TrapLog } from './traps/log.ts';

/** What the operations work with. */
export class Services {
  readonly runtime: Runtime;
  readonly cache: AlertCache;
  readonly alerts: AlertList;
  readonly incidents: IncidentList;
  readonly traps: TrapLog;
  readonly assignments: Assignments;
  /** The open event streams. */
  readonly streams = new Set<ServerResponse>();

  constructor(runtime: Runtime) {
    this.runtime = runtime;
    this.cache = new AlertCache(runtime.store);
    this.alerts = new AlertList(this.cache, () => runtime.loaded().inventory);
    this.incidents = new IncidentList(this.cache);
    this.traps = new TrapLog(runtime);
    this.assignments = new Assignments(runtime);
  }

  /** Work with Redis; a 503 where it is away or slow. */
  ask<Result>(work: (store: Runtime['store']) => Promise<Result>): Promise<Result> {
    return promptly(this.runtime.store, () => work(this.runtime.store));
  }

  send(queue: string, input: unknown): Promise<void> {
    return this.ask(() => this.runtime.send(queue, input));
  }
}
