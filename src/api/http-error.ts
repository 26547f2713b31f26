import type { ContentfulStatusCode } from 'hono/utils/http-status';
import { settlesWithin } from '../core/waiting.ts';
import type { RedisStore } from '../pipeline/redis/redis-store.ts';

const PATIENCE_MS = 3000;
const WAIT_MS = 100;

/** Becomes `{"error": message}` with this status. */
export class HttpError extends Error {
  readonly status: ContentfulStatusCode;

  constructor(status: ContentfulStatusCode, message: string) {
    super(message);
    this.status = status;
  }
}

/** Redis commands wait out an outage, which a request must not. */
export async function promptly<Result>(
  store: RedisStore,
  work: () => Promise<Result>,
  patience = PATIENCE_MS,
): Promise<Result> {
  if (!store.connected) throw new HttpError(503, `${store.label} cannot be reached`);
  const result = work();
  // In short waits, so that time in which this thread is busy hardly counts against Redis.
  for (let waited = 0; waited < patience; waited += WAIT_MS) if (await settlesWithin(result, WAIT_MS)) return result;
  throw new HttpError(503, `${store.label} does not answer`);
}
