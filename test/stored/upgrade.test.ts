import { Redis } from 'ioredis';
import { expect, onTestFinished, test } from 'vitest';
import { trapline } from '../support/cli.ts';
import { RedisServer } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';

test('the format moves on only once no earlier release runs', async () => {
  const server = await new RedisServer(scratch()).start();
  const redis = new Redis(server.url);
  const member = JSON.stringify({ id: 'old', host: 'noc-2', pid: 4242, roles: ['deliver'], stages: [], sockets: [] });
  const beat = () => redis.hset('trapline:v1:members', 'old', `${Date.now()} ${member}`);
  const beating = setInterval(beat, 500);
  onTestFinished(async () => {
    clearInterval(beating);
    redis.disconnect();
    await server.stop();
  });
  const cwd = scratch({
    'trapline.yaml': `{ redis: "${server.url}", listen: "127.0.0.1:0", http: { listen: "127.0.0.1:0" } }`,
  });
  const start = () => trapline(['serve', '--config', 'trapline.yaml'], { cwd });
  await redis.hset('trapline:layout', 'format', 1);
  await beat();
  expect(await start()).toMatchObject({ code: 1, stderr: expect.stringContaining('process 4242 on noc-2') });
  expect(await redis.hget('trapline:layout', 'format')).toBe('1');

  // As after kill -9: it is still listed.
  clearInterval(beating);
  await beat();
  await (await serve({ redis: server.url })).stop();
  expect(await redis.hget('trapline:layout', 'format')).toBe('2');
});
