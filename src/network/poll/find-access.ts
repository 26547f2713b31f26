import type { PolledDevice } from './polled-device.ts';
import { ping } from './queries.ts';
import { NoAnswer, PollError, type Session } from './session.ts';

export const PROBLEMS = {
  never: 'it has never answered; check its address, the credentials and the access list',
  edited: 'it has not answered since its credentials in "poll" were changed',
  onlyTraps: 'it sends traps and ignores polls; check the credentials and the access list',
};

export type Outcome = { session: Session } | { refusal: string } | undefined;

/** Tries each way to ask a device. Undefined where nothing at all comes back. */
export async function findAccess({ sessions, session: usual }: PolledDevice): Promise<Outcome> {
  let refusal: string | undefined;
  const firstToAnswer = async (some: readonly Session[]): Promise<Session | undefined> => {
    for (const session of some) {
      try {
        await ping(session);
        return session;
      } catch (error) {
        if (!(error instanceof PollError)) throw error;
        if (!(error instanceof NoAnswer)) refusal ??= `it refuses the SNMPv3 user: ${error.message}`;
      }
    }
    return undefined;
  };
  // Each second round is for a device that came up during the first.
  const found = await firstToAnswer(sessions);
  if (found) return { session: (await firstToAnswer(sessions.slice(0, sessions.indexOf(found)))) ?? found };
  if (refusal !== undefined) return { refusal };
  if (!(await usual.isAlive(usual.patience))) return undefined;
  const session = await firstToAnswer(sessions);
  if (session) return { session };
  const suspect = usual.access.version === '3' ? "the user's priv passphrase" : 'the community';
  return { refusal: refusal ?? `its agent is up and ignores polls; check ${suspect} and the access list` };
}
