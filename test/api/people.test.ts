import { once } from 'node:events';
import { copyFileSync, readFileSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import Provider from 'oidc-provider';
import { expect, onTestFinished, test } from 'vitest';
import { createApp } from '../../src/api/app.ts';
import { OPERATIONS } from '../../src/api/operations.ts';
import type { Runtime } from '../../src/api/runtime.ts';
import { loadConfig } from '../../src/config/config.ts';
import { hashPassword, passwordMatches } from '../../src/core/password.ts';
import { run, trapline } from '../support/cli.ts';
import { freePort, RedisServer } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { type Server, serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, call, feed, SITE } from './support.ts';

const JSON_TYPE = { 'content-type': 'application/json' };
const bearer = (token: string) => ({ ...JSON_TYPE, authorization: `Bearer ${token}` });
const send = (server: Server, headers: object, path: string, body?: object, method = body ? 'POST' : 'GET') =>
  call(server, `/api/v1${path}`, method, headers, body && JSON.stringify(body));
const signIn = (server: Server, name: string, password: string, headers = {}) =>
  call(server, '/auth/sign-in', 'POST', { ...JSON_TYPE, ...headers }, JSON.stringify({ name, password }));

test('a viewer changes nothing, and every change is recorded under the name of whoever made it', async () => {
  const users = ['viewer', 'operator', 'admin'].map((role) => ({ name: `the-${role}`, role, token: `${role}-secret` }));
  const http = { token: 'shared-secret', metricsToken: 'scrape-secret', users };
  const server = await serve({ ...SITE.config, http }, { files: SITE.files });
  const [viewer, operator, admin] = users.map(({ token }) => bearer(token));
  await feed(server, CORE, link('down', 1));
  const [{ id }] = await server.alerts();

  for (const { method, path, role, media } of OPERATIONS) {
    const statusAs = async (headers: object) =>
      (await send(server, headers, path.replace(/\{\w+\}/g, id), undefined, method.toUpperCase())).status;
    expect([path, await statusAs(bearer('wrong'))]).toEqual([path, 401]);
    if (method !== 'get') expect([path, await statusAs(viewer)]).toEqual([path, 403]);
    else if (!role && !media) expect([path, await statusAs(viewer)]).toEqual([path, expect.toBeOneOf([200, 400, 404])]);
    if (role) expect([path, await statusAs(operator)]).toEqual([path, 403]);
  }
  expect((await server.api('/history/actions')).total).toBe(0);
  expect((await send(server, viewer, '/me')).json).toEqual({ name: 'the-viewer', role: 'viewer', via: 'token' });

  await send(server, operator, `/alerts/${id}/acknowledge`, { by: 'the-admin', comment: 'mine' });
  expect((await server.alerts())[0].acknowledged).toMatchObject({ by: 'the-operator', comment: 'mine' });
  const silence = await send(server, operator, '/silences', { match: { site: 'south' }, by: 'the-admin' });
  expect(silence.json.by).toBe('the-operator');
  await send(server, admin, `/silences/${silence.json.id}?comment=done&by=else`, undefined, 'DELETE');
  await send(server, admin, '/dead-letters/discard', { comment: 'stale' });
  await server.api('/alerts/resolve', { filter: {}, by: 'night shift', comment: 'cable swapped' });
  const done = 'Port 1 on core-1 is down';
  expect((await server.api('/history/actions')).actions.reverse()).toMatchObject([
    { action: 'acknowledgeAlert', by: 'the-operator', via: 'token', comment: 'mine', devices: ['core-1'] },
    { summary: 'Add a silence: site=south', by: 'the-operator', devices: ['edge-1'], target: silence.json.id },
    { summary: 'Remove a silence: site=south', by: 'the-admin', comment: 'done', devices: ['edge-1'] },
    { action: 'discardDeadLetters', by: 'the-admin', comment: 'stale' },
    { summary: expect.stringContaining(done), by: 'night shift', via: 'stated', alertIds: [id] },
  ]);

  const scrape = async (headers: object) => (await call(server, '/metrics', 'GET', headers)).status;
  expect([await scrape({}), await scrape(viewer), await scrape(bearer('scrape-secret'))]).toEqual([401, 401, 200]);
  expect((await send(server, bearer('scrape-secret'), '/alerts')).status).toBe(401);
  const args = ['silence', 'add', 'site=north', '--config', server.configFile];
  const refused = await trapline(args, { env: { TRAPLINE_TOKEN: 'viewer-secret' } });
  expect(refused).toMatchObject({ code: 1, stderr: 'this needs the role operator, and yours is viewer\n' });
  expect((await send(server, viewer, '/users')).text + server.stderr).not.toContain('secret');
});

test('the server has no route that changes something, but the operations and signing in and out', () => {
  const runtime = { member: () => ({ roles: ['api'] }) } as unknown as Runtime;
  const routes = createApp(runtime).routes.filter(({ method }) => method !== 'ALL');
  const known = OPERATIONS.map(
    ({ method, path }) => `${method.toUpperCase()} /api/v1${path.replace(/\{(\w+)\}/g, ':$1')}`,
  );
  const others = routes.map(({ method, path }) => `${method} ${path}`).filter((route) => !known.includes(route));
  expect(new Set(others.filter((route) => !route.startsWith('GET ') || route.includes('/api/')))).toEqual(
    new Set(['POST /auth/sign-in', 'POST /auth/sign-out']),
  );
});

test('a password gives a session that every host knows, until a sign-out or a reload ends it', async () => {
  const redis = await new RedisServer(scratch()).start();
  onTestFinished(() => redis.stop());
  const ann = { name: 'Ann', role: 'operator', password: await hashPassword('caf\u00e9 au lait') };
  const config = { redis: redis.url, shippedRules: false, http: { users: [ann] } };
  const [one, other] = await Promise.all([serve(config), serve(config, { args: ['--role', 'api'] })]);
  const enter = async () => {
    const { headers, json } = await signIn(one, 'ann', 'cafe\u0301 au lait');
    expect(json).toMatchObject({ name: 'Ann', via: 'password' });
    expect(headers['set-cookie'][0]).toMatch(/Max-Age=43200; Path=\/; HttpOnly; SameSite=Strict$/);
    return { ...JSON_TYPE, cookie: headers['set-cookie'][0].split(';')[0] };
  };
  expect((await call(one, '/auth/methods')).json).toEqual({ open: false, password: true, token: false });
  expect((await signIn(one, 'ann', 'caf\u00e9 au lait', { origin: 'http://other.example' })).status).toBe(403);

  const session = await enter();
  const silence = async (headers: object) => (await send(other, headers, '/silences', { match: { site: 'a' } })).status;
  expect(await silence(session)).toBe(201);
  expect(await silence({ ...session, origin: 'http://other.example' })).toBe(403);
  expect(await silence({ ...session, 'sec-fetch-site': 'same-site' })).toBe(403);
  expect((await send(other, { cookie: session.cookie }, '/dead-letters/retry', undefined, 'POST')).status).toBe(403);
  expect(String(await redis.command('keys', '*session*'))).not.toContain(session.cookie.split('=')[1]);
  // These two have a data folder each, and so no history in common.
  await until('the warning', async () => /need a PostgreSQL/.test((await send(other, session, '/status')).text));

  await other.reload({ http: { users: [{ ...ann, role: 'viewer' }] } });
  expect(await silence(session)).toBe(403);
  const stream = await fetch(`${other.url}/api/v1/events`, { headers: session });
  await other.reload({ http: { users: [{ ...ann, password: await hashPassword('another one') }] } });
  expect(await silence(session)).toBe(401);
  await expect(stream.text()).rejects.toThrow('terminated');
  expect((await send(one, session, '/me')).status).toBe(200);
  await call(other, '/auth/sign-out', 'POST', session);
  expect((await send(one, session, '/me')).status).toBe(401);

  for (const host of [one, other, one, other, one]) expect((await signIn(host, 'ANN', 'a guess')).status).toBe(401);
  const held = await signIn(one, 'ann', 'caf\u00e9 au lait');
  expect(held).toMatchObject({ status: 429, headers: { 'retry-after': expect.stringMatching(/^\d+$/) } });
  expect((await signIn(one, 'nobody', 'a guess')).json).toEqual({ error: 'the name or the password is wrong' });
  expect(one.stderr).not.toMatch(/guess|au lait/);
});

/** Follows redirects with a jar of cookies, and fills in the provider's forms. */
async function browse(start: string, login: string, alter = (url: string) => url) {
  const jar = new Map<string, string>();
  let [url, body]: [string, URLSearchParams?] = [start];
  for (;;) {
    const cookie = [...jar].map((pair) => pair.join('=')).join('; ');
    const response = await fetch(url, { method: body ? 'POST' : 'GET', body, headers: { cookie }, redirect: 'manual' });
    for (const line of response.headers.getSetCookie()) jar.set(...(line.split(/[=;]/, 2) as [string, string]));
    const text = await response.text();
    const prompt = /name="prompt" value="(\w+)"/.exec(text)?.[1];
    const next = response.headers.get('location');
    if (!next && !prompt) return { url, text, status: response.status, cookie };
    body = prompt ? new URLSearchParams({ prompt, login, password: 'any' }) : undefined;
    if (next) url = alter(new URL(next, url).href);
  }
}

test("OpenID Connect gives the role of a person's groups", async () => {
  const listener = createServer().listen(0, '127.0.0.1');
  await once(listener, 'listening');
  onTestFinished(() => void listener.close().closeAllConnections());
  const issuer = `http://127.0.0.1:${(listener.address() as AddressInfo).port}`;
  const listen = `127.0.0.1:${await freePort()}`;
  const url = `http://${listen}`;
  const groups: Record<string, string[]> = { bea: ['staff', 'noc'], cy: ['staff'], dan: ['sales'] };
  const provider = new Provider(issuer, {
    clients: [{ client_id: 'trapline', client_secret: 'client-secret', redirect_uris: [`${url}/auth/callback`] }],
    claims: { profile: ['preferred_username', 'groups'] },
    findAccount: (_, sub) => ({
      accountId: sub,
      claims: () => ({ sub, preferred_username: sub, groups: groups[sub] }),
    }),
  });
  const oidc = {
    issuer,
    clientId: 'trapline',
    clientSecret: 'client-secret',
    roles: { viewer: 'staff', operator: 'noc' },
  };
  const server = await serve({ shippedRules: false, http: { listen, url, oidc } });
  const start = `${url}/auth/oidc?page=${encodeURIComponent('#/alerts?device=a')}`;

  listener.once('request', (_, response) => response.writeHead(503).end());
  expect(await browse(start, 'bea')).toMatchObject({ status: 502, text: expect.stringContaining('cannot be used') });
  listener.on('request', provider.callback());
  const bea = await browse(start, 'bea');
  expect(bea.url).toBe(`${url}/#/alerts?device=a`);
  const me = async ({ cookie }: { cookie: string }) => (await send(server, { cookie }, '/me')).json;
  expect(await me(bea)).toEqual({ name: 'bea', role: 'operator', via: 'oidc' });
  const cy = await browse(`${url}/auth/oidc?page=//other.example`, 'cy');
  expect([cy.url, (await me(cy)).role]).toEqual([`${url}/`, 'viewer']);
  expect(await browse(start, 'dan')).toMatchObject({
    status: 403,
    text: expect.stringContaining('dan is in no group'),
  });
  const mixedUp = await browse(start, 'bea', (next) => next.replace(/(callback\?.*state=)/, '$1x'));
  expect([mixedUp.status, (await me(mixedUp)).name]).toEqual([401, undefined]);
  expect((await call(server, '/auth/callback?code=a&state=b')).status).toBe(400);

  await server.reload({ http: { listen, url, oidc: { ...oidc, roles: { admin: 'noc' } } } });
  expect([(await me(bea)).role, (await me(cy)).role]).toEqual(['admin', undefined]);
  expect(server.stderr).not.toContain('client-secret');
});

test('HTTPS serves the commands too, and a reload takes a renewed certificate', async () => {
  const folder = scratch();
  for (const name of ['old', 'new']) {
    const args = `req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=traps.example.org -keyout ${name}.key -out ${name}.pem`;
    await run('openssl', args.split(' '), { cwd: folder });
  }
  const install = (cert: string, key: string) => {
    copyFileSync(join(folder, `${cert}.pem`), join(folder, 'cert.pem'));
    copyFileSync(join(folder, `${key}.key`), join(folder, 'key.pem'));
  };
  install('old', 'old');
  const server = await serve({ shippedRules: false, http: { tls: { cert: 'cert.pem', key: 'key.pem' } } }, { folder });
  expect(server.url).toMatch(/^https:/);
  expect((await trapline(['alerts', '--url', server.url])).stderr).toContain('is not trusted');
  install('new', 'old');
  expect(await server.reload()).toBe(false);
  expect(server.stderr).toContain("the key must be the certificate's own");
  install('new', 'new');
  expect(await server.reload()).toBe(true);
  expect(await trapline(['alerts', '--config', server.configFile])).toMatchObject({
    code: 0,
    stderr: 'No firing alerts.\n',
  });
  expect(await server.stop()).toBe(0);
});

test('"trapline password" writes a hash, and leaves the rest of the file as it was', async () => {
  const before = `# ours\ncommunities: [010, "\${SECRET}"] # as typed\nhttp:\n`;
  const file = join(scratch({ 'trapline.yaml': `\ufeff${before.replaceAll('\n', '\r\n')}` }), 'trapline.yaml');
  const { mode } = statSync(file);
  const set = (input: string, ...args: string[]) => trapline(['password', ...args, '--config', file], { input });
  expect((await set('long enough', 'ann')).stderr).toContain('there is no user "ann"; to add one, give --role');
  expect((await set('short', 'ann', '--role', 'admin')).stderr).toContain('8 to 1000 characters');
  await set('the first one', 'ann', '--role', 'admin');
  await set('the second one\r\n', 'Ann');
  const { users } = loadConfig(file, { SECRET: 'a' }).http;
  expect(users).toMatchObject([{ name: 'ann', role: 'admin' }]);
  expect(await passwordMatches('the second one', users[0].password)).toBe(true);
  expect(readFileSync(file, 'utf8').replaceAll(/(?<=\[) | (?=\])/g, '')).toContain(before);
  expect(statSync(file).mode).toBe(mode);
});

test.each([
  ['{ users: [{ name: a, role: admin, password: hunter22 }] }', 'expected a hash'],
  ['{ users: [{ name: a, role: admin, token: " " }] }', 'it is empty'],
  ['{ users: [{ name: a, role: admin }, { name: A, role: viewer }] }', 'two users named'],
  ['{ token: hunter22, users: [{ name: a, role: viewer, token: hunter22 }] }', 'has the same token'],
  ['{ oidc: { issuer: "https://id.example.org", clientId: a, roles: { admin: a } } }', 'back to http.url'],
  ['{ oidc: { issuer: "http://id.example.org", clientId: a, roles: { admin: a } } }', 'expected https'],
])('http: %s is refused', (http, cause) => {
  const load = () => loadConfig(join(scratch({ 'a.yaml': `http: ${http}` }), 'a.yaml'));
  expect(load).toThrow(cause);
  expect(load).not.toThrow('hunter22');
});
