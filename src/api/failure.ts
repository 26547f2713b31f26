import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { settlesWithin } from '../core/waiting.ts';
import type { Store } from '../pipeline/store.ts';

const PATIENCE_MS = 3000;

/** Becomes `{"error": message}` with this status. */
export class Failure extends Error {
  readonly status: ContentfulStatusCode;

  constructor(status: ContentfulStatusCode, message: string) {
    super(message);
    this.status = status;
  }
}

/** Redis commands wait out an outage, which a request must not. */
export async function promptly<Result>(
  store: Store,
  work: () => Promise<Result>,
  patience = PATIENCE_MS,
): Promise<Result> {
  if (!store.connected) throw new Failure(503, `${store.label} cannot be reached`);
  const result = work();
  // The second wait is for an answer that came in time while this thread was busy.
  if ((await settlesWithin(result, patience)) || (await settlesWithin(result, 250))) return result;
  throw new Failure(503, `${store.label} does not answer`);
}
