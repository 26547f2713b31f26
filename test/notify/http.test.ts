import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { connect } from 'node:net';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { proxyFromEnvironment } from '../../src/notify/proxy.ts';
import { startHeartbeat } from '../../src/pipeline/deliver/heartbeat.ts';
import { until } from '../support/wait.ts';
import { SECRET } from './services.ts';
import { ANYTHING, standIn } from './stand-in.ts';
import { certificate, channelFor, configFile, firing, listening, notice, selfSignedFor } from './support.ts';

const send = (settings: object) =>
  channelFor({ type: 'webhook', ...settings }, { 'ca.pem': certificate().cert }).send(notice([firing(1)]));

afterEach(() => vi.unstubAllEnvs());

it('trusts a private authority only when told to', async () => {
  const { url, accepted } = await standIn(ANYTHING, { tls: true });
  expect((await send({ url })).error).toMatch(/self.signed.*set "ca"/);
  expect(accepted).toEqual([]);
  expect((await send({ url, ca: 'ca.pem' })).error).toBeUndefined();
});

it('presents a client certificate, and says so where one is wanted', async () => {
  const options = { ...certificate(), ca: certificate().cert, requestCert: true };
  const port = await listening(createTlsServer(options, (_, response) => response.end()));
  const settings = { type: 'webhook', url: `https://127.0.0.1:${port}`, ca: 'cert' };
  const sendWith = (more: object) => channelFor({ ...settings, ...more }, certificate()).send(notice([firing(1)]));
  expect((await sendWith({})).error).toMatch(/"cert" and "key"|connection was/);
  expect((await sendWith({ cert: 'cert', key: 'key' })).error).toBeUndefined();
});

it.each([
  [{ cert: 'cert' }, /cert must hold the certificate's own private key/],
  [{ cert: 'cert', key: 'other' }, /other must hold the certificate's own private key/],
  [{ cert: 'key' }, /key holds no certificate/],
  [{ key: 'key' }, /needs its certificate/],
])('refuses %o at load', (more, cause) => {
  const files = { ...certificate(), other: selfSignedFor('DNS:other').key };
  expect(() => channelFor({ type: 'webhook', url: 'https://127.0.0.1', ...more }, files)).toThrow(cause);
});

it.each([
  ['10.0.0.0/8', 'http://10.1.2.3', true],
  ['10.0.0.0/8', 'http://11.1.2.3', false],
  ['a.test, 192.0.2.128/25', 'https://192.0.2.200:8443', true],
  ['2001:db8::/32', 'http://[2001:db8:1::5]', true],
  ['2001:DB8:0::1', 'http://[2001:db8::1]', true],
  ['[2001:db8::1]:81', 'http://[2001:db8::1]:81', true],
  ['192.0.2.1:81', 'http://192.0.2.1', false],
  ['10.0.0.0/33,10.0.0.0/x', 'http://10.0.0.0', false],
  ['.Example.org', 'http://chat.example.org', true],
  ['*.example.org:443', 'https://example.org', true],
  ['example.org', 'http://notexample.org', false],
  ['a.test,*', 'http://example.org', true],
])('with NO_PROXY=%s, %s is direct: %s', (list, url, isDirect) => {
  for (const name of ['http_proxy', 'https_proxy']) vi.stubEnv(name, 'proxy.test:3128');
  vi.stubEnv('no_proxy', list);
  expect(proxyFromEnvironment(new URL(url))).toBe(isDirect ? undefined : 'http://proxy.test:3128');
});

describe('a proxy', () => {
  it('tunnels HTTPS, with its own login', async () => {
    const service = await standIn(ANYTHING, { tls: true });
    const seen: unknown[] = [];
    const proxy = createServer().on('connect', ({ url, headers }, client) => {
      seen.push(url, headers['proxy-authorization']);
      const upstream = connect(Number(new URL(service.url).port), '127.0.0.1').on('error', () => {});
      client.on('error', () => {}).write('HTTP/1.1 200 OK\r\n\r\n');
      client.pipe(upstream).pipe(client);
    });
    const outcome = await send({
      url: `${service.url}/in`,
      proxy: `http://me:pw@127.0.0.1:${await listening(proxy)}`,
      ca: 'ca.pem',
    });
    expect(outcome.error).toBeUndefined();
    expect(seen).toEqual([new URL(service.url).host, `Basic ${btoa('me:pw')}`]);
    expect(service.accepted).toHaveLength(1);
  });

  it('comes from the environment, but never for loopback', async () => {
    const [proxy, local] = [await standIn(), await standIn()];
    vi.stubEnv('http_proxy', new URL(proxy.url).host);
    vi.stubEnv('no_proxy', '');
    // Spelled so that it passes for another host, yet leads to no other.
    const remote = `${local.url.replace('127.0.0.1', '[::ffff:7f00:1]')}/in`;
    await send({ url: remote });
    await send({ url: local.url });
    expect(proxy.accepted.map(({ url }) => url.href)).toEqual([remote]);
    expect(local.accepted).toHaveLength(1);
    vi.stubEnv('no_proxy', '::ffff:7f00:0/104');
    await send({ url: remote });
    expect([proxy.accepted.length, local.accepted.length]).toEqual([1, 2]);
  });

  it('is logged in to for plain HTTP too', async () => {
    const [proxy, service] = [await standIn(), await standIn()];
    await send({ url: service.url, proxy: proxy.url.replace('//', '//me:pw@') });
    expect(proxy.accepted[0].headers['proxy-authorization']).toBe(`Basic ${btoa('me:pw')}`);
  });
});

it('follows no redirect', async () => {
  const [server, elsewhere] = [await standIn(), await standIn()];
  server.script.push({ status: 307, headers: { location: elsewhere.url } });
  expect(await send({ url: server.url })).toMatchObject({
    permanent: true,
    error: expect.stringContaining('HTTP 307'),
  });
  expect(elsewhere.requests).toEqual([]);
});

it('logs in with what the URL holds, and hides all of it from an error', async () => {
  const server = await standIn();
  const basic = btoa('me:p@ss');
  server.script.push({ status: 403, body: `No /in/abc?sig=${SECRET} for p@ss (${basic})\r\n\u001b[2J` });
  const { error } = await send({ url: `${server.url.replace('//', '//me:p%40ss@')}/in/abc?sig=${SECRET}` });
  expect(server.requests[0].headers.authorization).toBe(`Basic ${basic}`);
  expect(error).toBe('HTTP 403: No [hidden][hidden] for [hidden] ([hidden]) [2J');
});

it('reads a Retry-After that is a date', async () => {
  const server = await standIn();
  server.script.push({ status: 503, headers: { 'retry-after': new Date(Date.now() + 600_000).toUTCString() } });
  expect((await send({ url: server.url })).pause).toBeGreaterThan(400_000);
});

it('keeps its connection', async () => {
  let connections = 0;
  const server = createServer((request, response) => request.resume().on('end', () => response.end('ok')));
  const port = await listening(server.on('connection', () => connections++));
  const channel = channelFor({ type: 'webhook', url: `http://127.0.0.1:${port}` });
  for (let sent = 0; sent < 20; sent++) await channel.send(notice([firing(1)]));
  expect(connections).toBeLessThanOrEqual(2);
});

it('sends the heartbeat only while healthy, and tells of a failure once, with no secret', async () => {
  const server = await standIn();
  const config = loadConfig(configFile({ heartbeat: { url: `${server.url}/${SECRET}`, every: '100ms' } }));
  const log = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const healthy = vi.fn(() => false);
  onTestFinished(startHeartbeat(config, healthy, log).stop);
  await until('two looks at the health', () => healthy.mock.calls.length >= 2);
  expect(server.requests).toEqual([]);
  server.script.push({ status: 500, body: SECRET }, { status: 500 });
  healthy.mockReturnValue(true);
  await until('two beats', () => server.accepted.length >= 2);
  expect(log.warn.mock.calls).toEqual([[expect.any(String), { cause: 'HTTP 500: [hidden]' }]]);
});
