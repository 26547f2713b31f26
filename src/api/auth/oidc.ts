import type { Context } from 'hono';
import { deleteCookie, setCookie } from 'hono/cookie';
import * as client from 'openid-client';
import type { HttpSetting, OidcSetting } from '../../config/http-setting.ts';
import { printable } from '../../core/printable.ts';
import { errorMessage } from '../../core/problem.ts';
import { HttpError } from '../http-error.ts';
import { cookieName, cookieOptions, type Session } from './sessions.ts';

const TIMEOUT_SECONDS = 10;
const SIGN_IN_SECONDS = 600;

type Claims = Record<string, unknown>;

/** Waits in a cookie while the person is at the provider, so that any API host can finish the sign-in. */
interface Attempt {
  state: string;
  nonce: string;
  verifier: string;
  /** The console's page to come back to. */
  page: string;
}

/** By setting, so that a reload asks the provider anew. */
const providers = new WeakMap<OidcSetting, Promise<client.Configuration>>();

/** HTTP Basic is the standard's default, for a provider that does not say that it takes the secret in the body. */
function authentication(secret: string | undefined): client.ClientAuth {
  if (secret === undefined) return client.None();
  return (server, ...rest) => {
    const inBody = server.token_endpoint_auth_methods_supported?.includes('client_secret_post');
    return (inBody ? client.ClientSecretPost : client.ClientSecretBasic)(secret)(server, ...rest);
  };
}

function failure(error: unknown): string {
  const refused = error instanceof client.ResponseBodyError || error instanceof client.AuthorizationResponseError;
  if (refused) return printable([error.error, error.error_description].filter(Boolean).join(': ')).slice(0, 300);
  const cause = error instanceof Error && error.cause instanceof Error ? `: ${error.cause.message}` : '';
  return errorMessage(error) + cause;
}

function providerOf(oidc: OidcSetting): Promise<client.Configuration> {
  const known = providers.get(oidc);
  if (known) return known;
  const issuer = new URL(oidc.issuer);
  const plain = issuer.protocol === 'http:' ? [client.allowInsecureRequests] : [];
  const options = { timeout: TIMEOUT_SECONDS, execute: [...plain, client.enableNonRepudiationChecks] };
  const provider = client
    .discovery(issuer, oidc.clientId, undefined, authentication(oidc.clientSecret), options)
    .catch((error) => {
      providers.delete(oidc);
      throw new HttpError(502, `the provider at ${issuer.host} cannot be used: ${failure(error)}`);
    });
  providers.set(oidc, provider);
  return provider;
}

export const consoleUrl = ({ url = '' }: HttpSetting): string => `${url.replace(/[/#]+$/, '')}/`;

const callbackUrl = (http: HttpSetting): string => `${consoleUrl(http)}auth/callback`;

/** The address at the provider to send the browser to. */
export async function beginSignIn(context: Context, http: HttpSetting, oidc: OidcSetting): Promise<string> {
  const provider = await providerOf(oidc);
  const page = context.req.query('page') ?? '';
  const attempt: Attempt = {
    state: client.randomState(),
    nonce: client.randomNonce(),
    verifier: client.randomPKCECodeVerifier(),
    page: /^#\/[!-~]{0,800}$/.test(page) ? page : '',
  };
  // Lax, because the way back starts on the provider's site.
  const options = { ...cookieOptions(http), sameSite: 'Lax', maxAge: SIGN_IN_SECONDS } as const;
  setCookie(context, cookieName(http, 'sign-in'), new URLSearchParams({ ...attempt }).toString(), options);
  return client.buildAuthorizationUrl(provider, {
    redirect_uri: callbackUrl(http),
    scope: [...new Set(['openid', ...oidc.scopes])].join(' '),
    state: attempt.state,
    nonce: attempt.nonce,
    code_challenge: await client.calculatePKCECodeChallenge(attempt.verifier),
    code_challenge_method: 'S256',
  }).href;
}

/** A claim's own name may have dots, as Auth0's URLs do. */
function claimAt(claims: Claims, path: string): unknown {
  const inside = (value: unknown, key: string): unknown =>
    value instanceof Object ? Reflect.get(value, key) : undefined;
  return claims[path] ?? path.split('.').reduce(inside, claims);
}

async function claimsOf(
  provider: client.Configuration,
  oidc: OidcSetting,
  url: URL,
  attempt: Attempt,
): Promise<Claims> {
  const checks = { expectedState: attempt.state, expectedNonce: attempt.nonce, pkceCodeVerifier: attempt.verifier };
  const tokens = await client.authorizationCodeGrant(provider, url, { ...checks, idTokenExpected: true });
  const claims: Claims = tokens.claims() ?? {};
  const isWhole = [oidc.groupsClaim, oidc.nameClaim ?? 'preferred_username'].every((name) => claimAt(claims, name));
  if (isWhole || !provider.serverMetadata().userinfo_endpoint) return claims;
  return { ...(await client.fetchUserInfo(provider, tokens.access_token, String(claims.sub))), ...claims };
}

export async function finishSignIn(
  context: Context,
  http: HttpSetting,
  oidc: OidcSetting,
): Promise<{ session: Session; page: string }> {
  const saved = deleteCookie(context, cookieName(http, 'sign-in'), cookieOptions(http));
  const { state, nonce, verifier, page = '' } = Object.fromEntries(new URLSearchParams(saved));
  if (!state || !nonce || !verifier) {
    throw new HttpError(400, `it took too long, or did not start in this browser at ${consoleUrl(http)}`);
  }
  const url = new URL(callbackUrl(http) + new URL(context.req.url).search);
  const claims = await claimsOf(await providerOf(oidc), oidc, url, { state, nonce, verifier, page }).catch((error) => {
    throw new HttpError(401, failure(error));
  });
  const name = oidc.nameClaim
    ? claimAt(claims, oidc.nameClaim)
    : claims.preferred_username || claims.email || claims.sub;
  if (typeof name !== 'string' || name === '') throw new HttpError(403, `the provider sent no "${oidc.nameClaim}"`);
  const groups = [claimAt(claims, oidc.groupsClaim)].flat().filter((group) => typeof group === 'string');
  return { session: { via: 'oidc', name: printable(name).slice(0, 100), issuer: oidc.issuer, groups }, page };
}
