import { createHash, randomBytes } from 'node:crypto';
import type { Context } from 'hono';
import { deleteCookie, getCookie, setCookie } from 'hono/cookie';
import type { CookieOptions } from 'hono/utils/cookie';
import type { HttpSetting } from '../../config/http-setting.ts';
import { USER_ROLES } from '../../core/model/user-role.ts';
import { HttpError } from '../http-error.ts';
import type { Services } from '../services.ts';
import type { Caller } from './caller.ts';

// Sessions are in Redis, so that every API host knows them. Only a digest of the cookie is stored.

/** What was proved at sign-in. The role is worked out from it at each request. */
export type Session =
  | { via: 'password'; name: string; passwordDigest: string }
  | { via: 'oidc'; name: string; issuer: string; groups: string[] };

export const digestOf = (text: string): string => createHash('sha256').update(text).digest('base64url');

const isSecure = ({ tls, url }: HttpSetting): boolean => tls !== undefined || /^https:/i.test(url ?? '');

/** Over HTTPS, the prefix keeps a neighbouring host from planting a cookie of this name. */
export function cookieName(http: HttpSetting, name: string): string {
  return `${isSecure(http) ? '__Host-' : ''}trapline-${name}`;
}

export function cookieOptions(http: HttpSetting): CookieOptions {
  return { path: '/', httpOnly: true, secure: isSecure(http), sameSite: 'Strict' };
}

export function callerFor(session: Session, { users, oidc }: HttpSetting): Caller | undefined {
  const { name, via } = session;
  if (session.via === 'password') {
    const user = users.find((one) => one.name === name);
    const isCurrent = user?.password !== undefined && digestOf(user.password) === session.passwordDigest;
    return isCurrent ? { name, role: user.role, via } : undefined;
  }
  if (oidc?.issuer !== session.issuer) return undefined;
  const isMember = (group: string): boolean => group === '*' || session.groups.includes(group);
  const role = USER_ROLES.findLast((one) => oidc.roles[one].some(isMember));
  return role && { name, role, via };
}

function keyOf({ runtime }: Services, id: string): string {
  return runtime.store.sharedKey(`session:${digestOf(id)}`);
}

export async function startSession(services: Services, context: Context, session: Session): Promise<void> {
  const { http } = services.runtime.loaded().config;
  const id = randomBytes(32).toString('base64url');
  await services.ask(({ redis }) => redis.set(keyOf(services, id), JSON.stringify(session), 'PX', http.session));
  setCookie(context, cookieName(http, 'session'), id, { ...cookieOptions(http), maxAge: http.session / 1000 });
}

export async function endSession(services: Services, context: Context): Promise<void> {
  const { http } = services.runtime.loaded().config;
  const id = deleteCookie(context, cookieName(http, 'session'), cookieOptions(http));
  if (id) await services.ask(({ redis }) => redis.del(keyOf(services, id)));
}

/** A browser adds cookies by itself, but sends this type to another site only with leave that is never given. */
export function refuseForms({ req }: Context): void {
  if (/^(GET|HEAD)$/.test(req.method) || /^application\/json\s*(;|$)/i.test(req.header('content-type') ?? '')) return;
  throw new HttpError(403, 'a change from a browser must be sent with "Content-Type: application/json"');
}

export async function callerOfSession(services: Services, context: Context): Promise<Caller | undefined> {
  const { http } = services.runtime.loaded().config;
  const id = getCookie(context, cookieName(http, 'session'));
  const stored = id && (await services.ask(({ redis }) => redis.get(keyOf(services, id))));
  if (!stored) return undefined;
  refuseForms(context);
  return callerFor(JSON.parse(stored), http);
}
