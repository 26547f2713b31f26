import { type AlertJson, alertJson } from '../../core/model/json.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { firingKey } from '../../pipeline/history/sql/rows.ts';
import { promptly } from '../http-error.ts';
import type { Runtime } from '../runtime.ts';

/** The list of alerts waits no longer than this for the database, once for each change. */
const PATIENCE_MS = 3000;
const RETRY_MS = 5000;

/** To whom alerts and incidents were given. */
export class Assignees {
  private readonly bySubject: ReadonlyMap<string, string>;

  constructor(bySubject: ReadonlyMap<string, string> = new Map()) {
    this.bySubject = bySubject;
  }

  /** Its own, else its incident's. */
  ofAlert({ id, firstSeen, incident }: Pick<DispatchedAlert, 'id' | 'firstSeen' | 'incident'>): string | undefined {
    if (this.bySubject.size === 0) return undefined;
    return this.bySubject.get(firingKey(id, firstSeen)) ?? this.bySubject.get(incident ?? '');
  }

  /** Its own, else that of the alert that is its cause. */
  ofIncident(id: string, cause?: Pick<DispatchedAlert, 'id' | 'firstSeen'>): string | undefined {
    return this.bySubject.get(id) ?? (cause && this.bySubject.get(firingKey(cause.id, cause.firstSeen)));
  }

  readonly alertJson = (alert: DispatchedAlert): AlertJson & { assignee?: string } => {
    const assignee = this.ofAlert(alert);
    return assignee === undefined ? alertJson(alert) : { ...alertJson(alert), assignee };
  };
}

/** A copy of the database's assignments. Until the first is made, and while the database is away, it costs a list nothing. */
export class Assignments {
  private readonly runtime: Runtime;
  private assignees = new Assignees();
  private revision: string | null = null;
  private loading: Promise<unknown> = Promise.resolve();
  private failedAt: number | undefined;

  constructor(runtime: Runtime) {
    this.runtime = runtime;
  }

  async current(): Promise<Assignees> {
    const { history, store } = this.runtime;
    if (!history) return this.assignees;
    const revision = await promptly(store, () => history.shared.assignmentsRevision()).catch(() => this.revision);
    const isRetry = this.failedAt !== undefined && performance.now() - this.failedAt > RETRY_MS;
    if (revision !== this.revision || isRetry) {
      this.revision = revision;
      this.failedAt = undefined;
      const loaded = history.writes.run('assignments').then(
        (rows) => {
          this.assignees = new Assignees(new Map(rows.map(({ subject, assignee }) => [subject, assignee])));
        },
        () => {
          this.failedAt = performance.now();
        },
      );
      if (!isRetry) this.loading = settlesWithin(loaded, PATIENCE_MS);
    }
    await this.loading;
    return this.assignees;
  }
}
