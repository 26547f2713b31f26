import { createHash, timingSafeEqual } from 'node:crypto';
import type { Context, MiddlewareHandler } from 'hono';
import { needsSignIn } from '../../config/http-setting.ts';
import { HttpError } from '../http-error.ts';
import type { Services } from '../services.ts';
import type { Caller } from './caller.ts';
import { callerOfSession } from './sessions.ts';

/** How soon an event stream ends for someone who has signed out or been removed. */
const RECHECK_MS = 5000;

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

export function isToken(given: string, token: string | undefined): boolean {
  // A header loses the white space at its ends, such as the newline of a secret that came from a file.
  return Boolean(token) && timingSafeEqual(digest(given), digest(token?.trim() ?? ''));
}

export function bearerOf({ req }: Context): string | undefined {
  return /^bearer +(.+)$/i.exec(req.header('authorization') ?? '')?.[1];
}

export function unauthorized(context: Context): HttpError {
  context.header('www-authenticate', 'Bearer');
  const given = bearerOf(context) !== undefined;
  return new HttpError(401, given ? 'the token is wrong' : 'this needs "Authorization: Bearer TOKEN", or a sign-in');
}

/** By the configuration as it is now, so that a reload changes the rights of those who are signed in. */
async function identify(services: Services, context: Context): Promise<Caller | undefined> {
  const { http } = services.runtime.loaded().config;
  if (!needsSignIn(http)) return { role: 'admin', via: 'open' };
  const given = bearerOf(context);
  if (given === undefined) return callerOfSession(services, context);
  if (isToken(given, http.token)) return { role: 'admin', via: 'token' };
  const user = http.users.find(({ token }) => isToken(given, token));
  return user && { name: user.name, role: user.role, via: 'token' };
}

export function authenticate(services: Services): MiddlewareHandler {
  return async (context, next) => {
    const caller = await identify(services, context);
    if (!caller) throw unauthorized(context);
    context.set('caller', caller);
    await next();
    const { outgoing } = context.env;
    if (!services.streams.has(outgoing)) return;
    const recheck = async (): Promise<void> => {
      // A stream outlasts an outage of Redis, in which sessions cannot be read.
      if (!(await identify(services, context).catch(() => caller))) outgoing.destroy();
    };
    const timer = setInterval(recheck, RECHECK_MS).unref();
    outgoing.once('close', () => clearInterval(timer));
  };
}
