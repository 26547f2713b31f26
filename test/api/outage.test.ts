import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { RedisServer } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link, send } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, call, downs, SITE, stream } from './support.ts';

test('an API in a process of its own follows the others, and says so when Redis hangs or goes', async () => {
  const redis = await new RedisServer(join(scratch(), 'redis')).start();
  onTestFinished(() => redis.stop());
  const config = { ...SITE.config, redis: redis.url };
  const [api, worker] = await Promise.all(
    ['api', 'listen,correlate,dispatch,deliver'].map((roles) => serve(config, { ...SITE, args: ['--role', roles] })),
  );
  const statuses = (server, paths: string[]) =>
    Promise.all(paths.map(async (path) => (await call(server, path)).status));
  expect(await statuses(worker, ['/healthz', '/readyz', '/metrics', '/', '/api/v1/stats'])).toEqual([
    200, 200, 200, 404, 404,
  ]);

  await send(worker.udpPort, downs(3), CORE);
  await api.settled(3);
  expect(await api.alerts()).toHaveLength(3);

  // The changes leave the log before the API has looked at them.
  await send(worker.udpPort, link('up', 1), CORE);
  await api.settled(4);
  await redis.command('XTRIM', 'trapline:v1:stage:{alerts}:log', 'MAXLEN', 0);
  await send(worker.udpPort, link('up', 2), CORE);
  await api.settled(5);
  expect(await api.alerts()).toMatchObject([{ key: { ifIndex: '3' } }]);

  const events = await stream(api, 'topic=alerts');
  redis.child.kill('SIGSTOP');
  expect(await statuses(api, ['/api/v1/alerts', '/api/v1/stats', '/api/v1/traps', '/healthz'])).toEqual([
    503, 503, 503, 200,
  ]);
  redis.child.kill('SIGCONT');
  await redis.command('PING');
  await redis.stop('SIGTERM');
  await until('the stream to tell of it', () => events.of('unavailable').length);
  await until('readiness to go', async () => (await call(api, '/readyz')).status === 503);
  expect((await call(api, '/metrics')).text).toContain('trapline_redis_up 0');

  await redis.start();
  await send(worker.udpPort, link('down', 9), CORE);
  await until('the stream to go on', () => events.of('alert').some(({ key }) => key.ifIndex === '9'));
  expect(await api.stop()).toBe(0);
});
