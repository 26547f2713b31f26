import { createHash, timingSafeEqual } from 'node:crypto';
import { isIP } from 'node:net';
import type { MiddlewareHandler } from 'hono';
import type { Config } from '../config/config.ts';
import { Failure } from './failure.ts';

type HttpSettings = () => Config['http'];

const HEADERS = {
  'content-security-policy':
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; " +
    "base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'cross-origin-opener-policy': 'same-origin',
  'cross-origin-resource-policy': 'same-origin',
  'referrer-policy': 'same-origin',
  'x-content-type-options': 'nosniff',
  'x-frame-options': 'DENY',
  'cache-control': 'no-store',
};

export const safeHeaders: MiddlewareHandler = (context, next) => {
  for (const [name, value] of Object.entries(HEADERS)) context.header(name, value);
  return next();
};

function parseUrl(text: string | undefined): URL | undefined {
  return text !== undefined && URL.canParse(text) ? new URL(text) : undefined;
}

/**
 * Against DNS rebinding, where a foreign page has its own name resolve to this host. That takes a name, so addresses
 * pass; and such a page has no token, so any name passes where there is one.
 */
export function knownHost(settings: HttpSettings): MiddlewareHandler {
  return (context, next) => {
    const { token, url } = settings();
    const host = new URL(context.req.url).hostname;
    const known = host === 'localhost' || isIP(host.replace(/^\[|\]$/g, '')) !== 0 || host === parseUrl(url)?.hostname;
    if (known || token) return next();
    throw new Failure(403, 'this host name is not known here: use localhost, or set http.url or http.token');
  };
}

/** Against requests that a browser makes for another site. Other clients send neither header. */
export function sameSite(settings: HttpSettings): MiddlewareHandler {
  return (context, next) => {
    const { req } = context;
    const origin = req.header('origin');
    const site = req.header('sec-fetch-site');
    const ownHosts = [new URL(req.url).host, parseUrl(settings().url)?.host];
    const allowed =
      site === undefined
        ? origin === undefined || ownHosts.includes(parseUrl(origin)?.host ?? '')
        : site === 'same-origin' || (req.method === 'GET' && req.header('sec-fetch-mode') === 'navigate');
    if (allowed) return next();
    throw new Failure(403, 'requests from other sites are refused');
  };
}

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** `exposed` is about the socket, which outlives a reload that takes the token away. */
export function bearerToken(settings: HttpSettings, exposed: boolean): MiddlewareHandler {
  return (context, next) => {
    const token = settings().token?.trim();
    if (!token && exposed) throw new Failure(403, 'the API is off: it listens beyond loopback, with no http.token');
    if (!token) return next();
    const given = /^bearer +(.+)$/i.exec(context.req.header('authorization') ?? '')?.[1];
    if (given !== undefined && timingSafeEqual(digest(given), digest(token))) return next();
    context.header('www-authenticate', 'Bearer');
    throw new Failure(401, given === undefined ? 'this needs "Authorization: Bearer TOKEN"' : 'the token is wrong');
  };
}
