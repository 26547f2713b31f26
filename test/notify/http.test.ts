import { createServer } from 'node:http';
import { connect } from 'node:net';
import { afterEach, describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { startHeartbeat } from '../../src/pipeline/deliver/heartbeat.ts';
import { until } from '../support/wait.ts';
import { SECRET } from './services.ts';
import { ANYTHING, standIn } from './stand-in.ts';
import { certificate, channelFor, configFile, firing, listening, notice } from './support.ts';

const send = (settings: object) =>
  channelFor({ type: 'webhook', ...settings }, { 'ca.pem': certificate().cert }).send(notice([firing(1)]));

afterEach(() => vi.unstubAllEnvs());

it('trusts a private authority only when told to', async () => {
  const { url, accepted } = await standIn(ANYTHING, { tls: true });
  expect((await send({ url })).error).toMatch(/self.signed.*set "ca"/);
  expect(accepted).toEqual([]);
  expect((await send({ url, ca: 'ca.pem' })).error).toBeUndefined();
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
