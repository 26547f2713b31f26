import { z } from 'zod';
import { HOUR, MINUTE } from '../core/duration.ts';
import { isLoopback, parseEndpoint } from '../core/endpoint.ts';
import { duration, listOf, oneOf, parsed, text } from '../core/input/fields.ts';
import { USER_ROLES } from '../core/model/user-role.ts';
import { isPasswordHash } from '../core/password.ts';
import { printable } from '../core/printable.ts';

export const endpoint = parsed('an address and a port, such as 0.0.0.0:162 or [::]:162', (value) =>
  parseEndpoint(value),
);

const webUrl = z.url({ protocol: /^https?$/ });

// A header loses the white space at its ends, such as the newline of a secret that came from a file.
const secret = text.transform((value) => value.trim()).refine(Boolean, { error: 'it is empty' });

export const userName = parsed('a name of 1 to 100 characters', (name) =>
  name !== '' && name.length <= 100 && printable(name) === name ? name : null,
);

const user = z.strictObject({
  name: userName,
  role: oneOf(USER_ROLES),
  token: secret.optional().describe('For scripts, screens and the command line'),
  password: secret
    .refine(isPasswordHash, { error: 'expected a hash, not the password itself: run "trapline password NAME"' })
    .optional()
    .describe('The hash that "trapline password" writes'),
});

const groups = listOf(text).default([]);

const oidc = z.strictObject({
  issuer: webUrl.refine(
    (url) => !/^http:/i.test(url) || !URL.canParse(url) || isLoopback(new URL(url).hostname.replace(/^\[|\]$/g, '')),
    { error: 'expected https, unless the provider is on this host' },
  ),
  clientId: secret,
  clientSecret: secret.optional(),
  label: text.default('single sign-on').describe('What the sign-in page calls it'),
  scopes: listOf(text).default(['profile', 'email']).describe('Asked for beside "openid"'),
  nameClaim: text.optional().describe('If left out: preferred_username, else email, else sub'),
  groupsClaim: text.default('groups').describe('A dot leads into an object, as in realm_access.roles'),
  roles: z
    .strictObject({ viewer: groups, operator: groups, admin: groups })
    .refine((roles) => Object.values(roles).flat().length > 0, { error: 'name at least one group' })
    .describe('The groups that give each role; "*" is everybody whom the provider signs in'),
});

const fields = z.strictObject({
  listen: endpoint.prefault('127.0.0.1:8162').describe('Address of the console and the API'),
  token: text.optional().describe("Bearer token for /api/, with an admin's rights and no name"),
  url: webUrl.optional().describe('The console as people reach it, for links in messages'),
  users: listOf(user).default([]).describe('People and programs, each with a role'),
  oidc: oidc.optional().describe('Sign-in through an OpenID Connect provider'),
  session: duration
    .refine((length) => length >= MINUTE && length <= 9600 * HOUR, { error: 'expected from 1m to 400d' })
    .default(12 * HOUR)
    .describe('How long a sign-in lasts'),
  tls: z.strictObject({ cert: text, key: text }).optional().describe('PEM files, to speak HTTPS'),
  metricsToken: secret.optional().describe('Bearer token for /metrics, which is open without one'),
});

export type HttpSetting = z.output<typeof fields>;
export type OidcSetting = z.output<typeof oidc>;

/** Whether callers must say who they are. */
export function needsSignIn({ listen, token, users, oidc }: HttpSetting): boolean {
  return !isLoopback(listen.host) || Boolean(token) || users.length > 0 || oidc !== undefined;
}

export const httpSetting = fields.superRefine(
  (http, context) => {
    const refuse = (message: string, ...path: (string | number)[]): void =>
      context.addIssue({ code: 'custom', message, path });
    if (!isLoopback(http.listen.host) && !http.token && http.users.length === 0 && !http.oidc) {
      refuse('other hosts can reach this address, so http.token must be set, or http.users or http.oidc', 'listen');
    }
    if (http.oidc && !http.url) refuse('the provider sends people back to http.url, so that must be set', 'oidc');
    const names = new Set<string>();
    const tokens = new Set([http.token?.trim()]);
    for (const [at, { name, token }] of http.users.entries()) {
      if (names.has(name.toLowerCase())) refuse(`there are two users named "${name}"`, 'users', at, 'name');
      if (token && tokens.has(token)) refuse('another user, or http.token, has the same token', 'users', at, 'token');
      names.add(name.toLowerCase());
      tokens.add(token);
    }
  },
  { when: ({ issues }) => issues.length === 0 },
);
