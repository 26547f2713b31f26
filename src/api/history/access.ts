import { counted } from '../../core/counted.ts';
import type { History } from '../../pipeline/history/history.ts';
import { placeOf } from '../../pipeline/history/shared-state.ts';
import { HttpError } from '../http-error.ts';
import { soon } from '../pacing.ts';
import type { Services } from '../services.ts';

/** An API host with a file of its own would show an empty history as if nothing had happened. */
function elsewhere({ target }: History, place: string | undefined, services: Services): string | undefined {
  const isShared = services.runtime.loaded().config.redis !== undefined;
  if (!isShared || target.url || place === undefined || place === placeOf(target)) return undefined;
  return `history was last written to ${place}; hosts that share the work need a PostgreSQL in history.url`;
}

export function historyOf({ runtime: { history } }: Services): History {
  if (!history) throw new HttpError(409, 'history is off: history.keep is 0');
  return history;
}

/** History, after a brief wait for what happened before this call to be written. `behind` says that it was not. */
export async function currentHistory(services: Services): Promise<{ history: History; behind: true | undefined }> {
  const history = historyOf(services);
  const { journal, shared, writer } = history;
  try {
    const [newest, { place, error }] = await services.ask(() => Promise.all([journal.newestId(), shared.lastReport()]));
    const written = async (): Promise<boolean> => {
      if (newest === undefined || !(await services.ask(() => journal.holds(newest)))) return true;
      writer.hurry();
      return false;
    };
    const isCurrent = error === undefined ? await soon(written) : await written();
    return { history, behind: isCurrent && !elsewhere(history, place, services) ? undefined : true };
  } catch (error) {
    // History can be read while Redis is away.
    if (error instanceof HttpError) return { history, behind: true };
    throw error;
  }
}

export async function historyProblems(services: Services): Promise<string[]> {
  const { history } = services.runtime;
  if (!history) return [];
  const [{ place, error }, { bytes, lost }] = await services.ask(() =>
    Promise.all([history.shared.lastReport(), history.journal.size()]),
  );
  const isDropping = lost > 0 && bytes > history.target.backlog / 2;
  return [
    error && `history waits in Redis: ${error}`,
    isDropping && `history's backlog is full; it has lost ${counted(lost, 'part')}`,
    elsewhere(history, place, services),
  ].filter((problem) => typeof problem === 'string');
}
