import { isIP } from 'node:net';
import type { MiddlewareHandler } from 'hono';
import { type HttpSetting, needsSignIn } from '../config/http-setting.ts';
import { HttpError } from './http-error.ts';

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
 * pass. A sign-in makes this guard needless, since such a page has neither a token nor this host's cookie.
 */
export function knownHost(settings: () => HttpSetting): MiddlewareHandler {
  return (context, next) => {
    if (needsSignIn(settings())) return next();
    const { url } = settings();
    const host = new URL(context.req.url).hostname;
    const known = host === 'localhost' || isIP(host.replace(/^\[|\]$/g, '')) !== 0 || host === parseUrl(url)?.hostname;
    if (known) return next();
    throw new HttpError(403, 'this host name is not known here: use localhost, or set http.url or http.token');
  };
}

/** Against requests that a browser makes for another site. Other clients send neither header. */
export function sameSite(settings: () => HttpSetting): MiddlewareHandler {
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
    throw new HttpError(403, 'requests from other sites are refused');
  };
}
