import type { Runtime } from '../serve/runtime.ts';
import { AlertList } from './alerts/list.ts';
import { promptly } from './failure.ts';
import { Mirror } from './mirror.ts';

/** What the operations work with. */
export class Services {
  readonly runtime: Runtime;
  readonly mirror: Mirror;
  readonly alerts: AlertList;

  constructor(runtime: Runtime) {
    this.runtime = runtime;
    this.mirror = new Mirror(runtime.store);
    this.alerts = new AlertList(this.mirror);
  }

  /** Work with Redis; a 503 where it is away or slow. */
  ask<Result>(work: (store: Runtime['store']) => Promise<Result>): Promise<Result> {
    return promptly(this.runtime.store, () => work(this.runtime.store));
  }

  send(queue: string, input: unknown): Promise<void> {
    return this.ask(() => this.runtime.send(queue, input));
  }
}
