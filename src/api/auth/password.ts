import type { Context } from 'hono';
import { formatDuration, MINUTE } from '../../core/duration.ts';
import { passwordMatches } from '../../core/password.ts';
import { script } from '../../pipeline/redis/script.ts';
import { HttpError } from '../http-error.ts';
import type { Services } from '../services.ts';
import { digestOf, type Session } from './sessions.ts';

const WINDOW_MS = 5 * MINUTE;
/** The first is the tightest, so that wrong tries from one address cannot lock a person out at another. */
const TRIES = { nameAtAddress: 5, address: 30, name: 50 };
const MAX_WAITING = 8;

/** Keys: counters. Arguments: the window, then each one's limit. Counts a try, or returns the milliseconds to wait. */
const takeTry = script(`
for at, key in ipairs(KEYS) do
  if tonumber(redis.call('GET', key) or 0) >= tonumber(ARGV[at + 1]) then return math.max(1, redis.call('PTTL', key)) end
end
for _, key in ipairs(KEYS) do
  if redis.call('INCR', key) == 1 then redis.call('PEXPIRE', key, ARGV[1]) end
end
return 0
`);

/** Keys: counters. A right password clears the first, and does not count on the others. */
const returnTry = script(`
redis.call('DEL', KEYS[1])
for at = 2, #KEYS do
  if redis.call('DECR', KEYS[at]) <= 0 then redis.call('DEL', KEYS[at]) end
end
`);

export const addressOf = (context: Context): string => context.env.incoming.socket.remoteAddress ?? '';

/** Checks passwords at a bounded rate, and one at a time, since each check takes 32 MiB and a core. */
export class PasswordCheck {
  private readonly services: Services;
  private last: Promise<unknown> = Promise.resolve();
  private waiting = 0;

  constructor(services: Services) {
    this.services = services;
  }

  async session(context: Context, name: string, password: string): Promise<Session | undefined> {
    const { services } = this;
    const wanted = name.trim().toLowerCase();
    const address = addressOf(context);
    const keys = [`${address} ${wanted}`, address, ` ${wanted}`].map((counted) =>
      services.runtime.store.sharedKey(`{tries}:${digestOf(counted)}`),
    );
    const wait = Number(await services.ask(({ redis }) => takeTry(redis, keys, [WINDOW_MS, ...Object.values(TRIES)])));
    if (wait > 0) {
      const seconds = Math.ceil(wait / 1000);
      context.header('retry-after', String(seconds));
      throw new HttpError(429, `too many wrong tries; try again in ${formatDuration(seconds * 1000)}`);
    }
    const user = services.runtime.loaded().config.http.users.find((one) => one.name.toLowerCase() === wanted);
    if (!(await this.matches(password, user?.password)) || !user?.password) return undefined;
    await services.ask(({ redis }) => returnTry(redis, keys, []));
    return { via: 'password', name: user.name, passwordDigest: digestOf(user.password) };
  }

  private matches(password: string, hash: string | undefined): Promise<boolean> {
    if (this.waiting >= MAX_WAITING) throw new HttpError(429, 'too many sign-ins at once; try again');
    this.waiting++;
    const result = this.last.then(() => passwordMatches(password, hash)).finally(() => this.waiting--);
    this.last = result.catch(() => {});
    return result;
  }
}
