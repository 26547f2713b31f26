import { useEffect, useState } from 'preact/hooks';
import { ApiError, locked, request } from './api.ts';
import { type Query, withQuery } from './route.ts';
import { Shared } from './shared.ts';

const RECONNECT_MS = 2000;
/** Longer than the time between the stream's keep-alives. */
const SILENCE_MS = 25_000;
const ANSWER_MS = 40_000;
const SHORTEST_GAP_MS = 1000;
const SLOW_GAP_MS = 5000;
/** Even with no news: ages grow, and processes come and go. */
const LONGEST_GAP_MS = 10_000;

export const connected = new Shared(true);
export const paused = new Shared(false);
/** Set when the receiver's state has moved: by itself, or `byUs`. */
export const news = new Shared({ byUs: false });

const sleep = (milliseconds: number): Promise<void> => new Promise((wake) => setTimeout(wake, milliseconds));

/** Through fetch, since an EventSource cannot send the token. */
async function listen(): Promise<void> {
  const abort = new AbortController();
  const end = (): void => abort.abort();
  document.addEventListener('visibilitychange', end, { signal: abort.signal });
  let watchdog = setTimeout(end, SILENCE_MS);
  try {
    const reader = (await request('/events?topic=changes', { signal: abort.signal })).body?.getReader();
    while (reader && !(await reader.read()).done) {
      clearTimeout(watchdog);
      watchdog = setTimeout(end, SILENCE_MS);
      connected.set(true);
      news.set({ byUs: false });
    }
  } finally {
    clearTimeout(watchdog);
    end();
  }
}

/** A hidden tab holds no stream: a browser allows only six connections to one host. */
export async function stayLive(): Promise<never> {
  for (;;) {
    if (!document.hidden && !locked.value) {
      await listen().catch(() => {});
      if (!document.hidden && !locked.value) {
        connected.set(false);
        news.set({ byUs: false });
        await sleep(RECONNECT_MS);
      }
    }
    await sleep(200);
  }
}

export interface Resource<Data> {
  /** It stays through a failed refresh. */
  data?: Data | undefined;
  error?: ApiError | undefined;
  /** `data` is that of the query before. */
  stale?: boolean;
}

const isPassing = (error: ApiError | undefined): boolean =>
  error !== undefined && (error.status === 0 || error.status >= 500);

/**
 * Reads an answer, and keeps it fresh: one request at a time, and the slower the answer the longer the gap.
 * `slowly` is for what costs the receiver much: history, and the devices.
 */
export function useResource<Data>(
  path: string | undefined,
  query: Query = {},
  live: boolean | 'slowly' = true,
): Resource<Data> {
  const url = path && withQuery(path, query);
  const [state, setState] = useState<Resource<Data> & { url?: string }>({});

  useEffect(() => {
    if (!url) return;
    let abort = new AbortController();
    let timer: number | undefined;
    let allowedAt = 0;
    let busy = false;
    let wanted = false;

    const later = (milliseconds: number): void => {
      clearTimeout(timer);
      timer = setTimeout(() => (document.hidden || paused.value ? later(SHORTEST_GAP_MS) : load()), milliseconds);
    };
    async function load(address = url ?? ''): Promise<void> {
      abort.abort();
      const own = new AbortController();
      const startedAt = performance.now();
      [abort, busy, wanted] = [own, true, false];
      clearTimeout(timer);
      timer = setTimeout(() => own.abort('late'), ANSWER_MS);
      const outcome: Resource<Data> = await request(address, { signal: own.signal })
        .then(async (response) => ({ data: await response.json() }))
        .catch((error) => ({ error: error instanceof ApiError ? error : new ApiError('the answer was cut off', 0) }));
      if (own.signal.aborted && own.signal.reason !== 'late') return;
      clearTimeout(timer);
      setState((before) => ({ url: address, data: before.url === address ? before.data : undefined, ...outcome }));
      const gap = Math.max(live === 'slowly' ? SLOW_GAP_MS : SHORTEST_GAP_MS, 4 * (performance.now() - startedAt));
      [busy, allowedAt] = [false, performance.now() + (live === 'slowly' ? gap : Math.min(gap, LONGEST_GAP_MS))];
      if (live || isPassing(outcome.error))
        later(wanted || isPassing(outcome.error) ? allowedAt - performance.now() : LONGEST_GAP_MS);
    }

    void load();
    const unwatch = news.watch(() => {
      if (!live) return;
      if (news.value.byUs) void load();
      else if (busy) wanted = true;
      else later(allowedAt - performance.now());
    });
    return () => {
      unwatch();
      abort.abort();
      clearTimeout(timer);
    };
  }, [url, live]);

  if (!url) return {};
  return state.url === url ? state : { data: state.data, stale: true };
}

export const toast = new Shared<{ text: string; failed?: boolean } | undefined>(undefined);

/** Sends a change, says how it went, and has the page read again. Throws what the receiver refuses. */
export async function change<Answer>(
  method: 'POST' | 'PATCH' | 'DELETE',
  path: string,
  body: unknown,
  outcome: (answer: Answer) => string,
): Promise<void> {
  const response = await request(path, { method, body: JSON.stringify(body) });
  const text = outcome(await response.json());
  toast.set({ text: response.status === 202 ? 'Queued. It takes effect when its turn comes.' : text });
  news.set({ byUs: true });
}
