import { expect, test } from 'vitest';
import { serve } from '../support/serve.ts';
import { call } from './support.ts';

const JSON_TYPE = { 'content-type': 'application/json' };

test('with no token, only this host and its own pages get in, and bad requests name their cause', async () => {
  const server = await serve({ http: { url: 'https://traps.example.org' } });
  const statusOf = async (path: string, headers: object, method = 'GET') =>
    (await call(server, path, method, headers)).status;

  for (const path of ['/', '/metrics', '/api/v1/alerts']) {
    for (const host of ['other.example', 'localhost.other.example', '127.0.0.1.other.example:80']) {
      expect(await statusOf(path, { host })).toBe(403);
    }
    for (const host of ['localhost:9000', '[::1]:9000', 'traps.example.org'])
      expect(await statusOf(path, { host })).toBe(200);
  }
  expect(await statusOf('/healthz', { host: 'other.example' })).toBe(200);

  const retry = (headers: object) => statusOf('/api/v1/dead-letters/retry', headers, 'POST');
  for (const origin of ['http://other.example', 'null', 'http://127.0.0.1:1'])
    expect(await retry({ origin })).toBe(403);
  for (const site of ['cross-site', 'same-site']) {
    expect(await retry({ 'sec-fetch-site': site, 'sec-fetch-mode': 'navigate' })).toBe(403);
    expect(await statusOf('/api/v1/traps', { 'sec-fetch-site': site, 'sec-fetch-mode': 'no-cors' })).toBe(403);
  }
  for (const origin of [server.url, 'https://traps.example.org']) expect(await retry({ origin })).toBe(200);
  // A link in a chat message opens the console from another site.
  expect(await statusOf('/', { 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate' })).toBe(200);

  const silence = (headers: object, body: string) => call(server, '/api/v1/silences', 'POST', headers, body);
  expect((await silence({ 'content-type': 'text/plain' }, '{"match":{"rule":"*"}}')).status).toBe(415);
  expect((await silence(JSON_TYPE, '{"match":')).json).toEqual({ error: 'the body is not valid JSON' });
  expect((await silence(JSON_TYPE, `{"match":{"a":${'['.repeat(100_000)}${']'.repeat(100_000)}}}`)).status).toBe(400);
  expect((await silence(JSON_TYPE, '{"match":{"__proto__":"x"}}')).status).toBe(400);
  const large = ' '.repeat(1024 * 1024 + 1);
  expect((await silence(JSON_TYPE, large)).status).toBe(413);
  expect((await silence({ ...JSON_TYPE, 'transfer-encoding': 'chunked' }, large)).status).toBe(413);
  expect((await server.api('/silences')).total).toBe(0);
  const marked = '\ufeff{"match":{"site":"Zürich"}}';
  expect((await silence({ ...JSON_TYPE, 'transfer-encoding': 'chunked' }, marked)).json.match).toEqual({
    site: ['Zürich'],
  });

  const refusals: [string, number, string][] = [
    ['/alerts?limit=-1', 400, 'limit: expected a whole number'],
    ['/alerts?status=fireing', 400, 'did you mean "firing"'],
    ['/traps?from=yesterday', 400, 'from: expected a time'],
    ['/traps?cursor=x', 400, 'cursor: expected'],
    ['/dead-letters?channel=nope', 400, 'there is no channel "nope"'],
    ['/alerts/__proto__', 404, 'no alert'],
    ['/traps/9-9', 404, 'no trap'],
    ['/nothing', 404, 'no such route'],
    ['/dead-letters/retry', 405, 'takes POST'],
  ];
  for (const [path, status, cause] of refusals) {
    expect(await call(server, `/api/v1${path}`)).toMatchObject({
      status,
      json: { error: expect.stringContaining(cause) },
    });
  }

  const page = await call(server, '/');
  expect(page.headers['content-security-policy']).toMatch(
    /default-src 'none'; script-src 'self';.*frame-ancestors 'none'/,
  );
  expect(page.headers['x-content-type-options']).toBe('nosniff');
  expect(await statusOf('/', { 'if-none-match': page.headers.etag })).toBe(304);
  expect(server.stderr).not.toContain('failed');
});

test('with a token, every route under /api/ needs it, and the health routes never do', async () => {
  const server = await serve({ http: { token: 'open sesame' } });
  const { paths } = await server.api('/openapi.json');
  for (const [path, methods] of Object.entries<object>(paths)) {
    for (const method of Object.keys(methods)) {
      const { status } = await call(server, path.replace(/\{\w+\}/, 'x'), method.toUpperCase());
      expect([path, status]).toEqual([path, path.startsWith('/api/') ? 401 : 200]);
    }
  }
  for (const authorization of ['Bearer open', 'Bearer open sesame!', 'Basic open sesame', 'Bearer']) {
    const refused = await call(server, '/api/v1/stats', 'GET', { authorization });
    expect(refused).toMatchObject({ status: 401, headers: { 'www-authenticate': 'Bearer' } });
  }
  expect((await call(server, '/%61pi/v1/stats')).status).toBe(401);
  const allowed = await call(server, '/api/v1/status', 'GET', {
    authorization: 'bearer open sesame',
    host: 'traps.example.org',
  });
  expect(allowed.status).toBe(200);
  expect(allowed.text).not.toContain('sesame');
});
