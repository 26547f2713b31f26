import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { loadConfig } from '../../src/config/config.ts';
import { shippedPath } from '../../src/core/shipped.ts';

const read = (path: string) => readFileSync(shippedPath(path), 'utf8');

test('the image is on a Node that is still maintained', () => {
  const versions = [...read('Dockerfile').matchAll(/^FROM node:(\d+)/gm)].map(([, major]) => Number(major));
  expect(versions).toHaveLength(2);
  for (const major of versions) expect(major).toBeGreaterThanOrEqual(22);
});

test('no way of running a container has a default token', () => {
  expect(parse(read('docker-compose.yml')).services.trapline.environment.TRAPLINE_TOKEN).toMatch(/^\$\{\w+:\?/);
  for (const file of ['deploy/trapline.compose.yaml', 'deploy/trapline.docker.yaml']) {
    expect(() => loadConfig(shippedPath(file), {})).toThrow('TRAPLINE_TOKEN is not set');
    expect(() => loadConfig(shippedPath(file), { TRAPLINE_TOKEN: '' })).toThrow('http.token must be set');
  }
});

test("on the host's network, the console is on loopback, and Redis and mail are where they are published", () => {
  const { trapline, redis, mail } = parse(read('deploy/host-network.yml'), { logLevel: 'error' }).services;
  const defaults = Object.entries<string>(trapline.environment).map(([name, value]) => [
    name,
    value.replace(/^\$\{\w+:-(.*)\}$/, '$1'),
  ]);
  const config = loadConfig(shippedPath('deploy/trapline.compose.yaml'), {
    ...Object.fromEntries(defaults),
    TRAPLINE_TOKEN: 'chosen',
  });
  expect(config.http.listen.host).toBe('127.0.0.1');
  expect(redis.ports).toEqual([`${new URL(config.redis.url).host}:6379`]);
  expect(mail.ports).toEqual([`${new URL(config.channels.mail.url).host}:1025`]);
});

test('the systemd unit can write to the log folder that the manual gives', () => {
  const [, folder] = /^LogsDirectory=(.+)$/m.exec(read('deploy/trapline.service')) ?? [];
  expect(read('docs/operations.md')).toContain(`/var/log/${folder}`);
});
