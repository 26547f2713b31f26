import { Worker } from 'bullmq';
import { expect, onTestFinished, test, vi } from 'vitest';
import type { Records } from '../../src/core/records.ts';
import type { StageLogic } from '../../src/core/stage.ts';
import { RedisStore } from '../../src/pipeline/redis/redis-store.ts';
import { logAfter, trimLogByAge } from '../../src/pipeline/redis/stage-log.ts';
import { LEASE_MS, Lease } from '../../src/pipeline/runtime/lease.ts';
import { packCommit } from '../../src/pipeline/runtime/pack-commit.ts';
import { enqueue, Producer } from '../../src/pipeline/runtime/producer.ts';
import { Stage } from '../../src/pipeline/runtime/stage.ts';
import { StageSupervisor } from '../../src/pipeline/runtime/stage-supervisor.ts';
import { RedisServer } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { until } from '../support/wait.ts';

/** Appends each input to one record and passes it on, so that a repeat, a loss or a swap shows. */
function appender(records: Records, passesOn: boolean): StageLogic<string> {
  let text = records.get('text') ?? '';
  const passed: string[] = [];
  return {
    consume(input) {
      text += input;
      if (input === '!') throw new Error('poison');
      if (passesOn) passed.push(input);
    },
    advance() {},
    nextDeadline: () => null,
    takeCommit: () => ({
      writes: new Map([['text', text]]),
      outputs: passed.splice(0).map((input) => ({ queue: 'next', input })),
    }),
  };
}

async function rig() {
  const redis = await new RedisServer(scratch()).start();
  const log = { debug: vi.fn(), info: vi.fn(), warn: vi.fn(), error: vi.fn() };
  const store = new RedisStore({ label: 'Redis', prefix: 'test', url: redis.url, options: {} }, log);
  const stages: Stage[] = [];
  onTestFinished(async () => {
    await Promise.all(stages.map((stage) => stage.release()));
    store.close();
    await redis.stop();
  });
  const producer = new Producer();
  return {
    store,
    log,
    jobs: (inputs: string) => [...inputs].map((input) => producer.wrap('first', [JSON.stringify(input)])),
    async run(queue = 'first', adapt = (logic) => logic) {
      const stage = new Stage(
        {
          queue,
          role: 'correlate',
          build: (records) => adapt(appender(records, queue === 'first')),
          log: { weight: 1, age: 1 },
        },
        { store, log, now: Date.now },
      );
      stages.push(stage);
      await stage.acquire();
      return stage;
    },
    /** Takes the first waiting job and does nothing with it, as a worker that dies or freezes does. */
    async strand() {
      const [name, options] = store.address('first');
      const worker = new Worker(name, null, { ...options, lockDuration: 600_000 });
      await worker.getNextJob('stranded', { block: false });
      await worker.close(true);
    },
    text: (ending: string, queue = 'first') =>
      until(`"${ending}"`, async () => {
        const text = (await store.records(queue)).get('text');
        return text?.endsWith(ending) && text;
      }),
  };
}

test('a job that is queued again after it is done counts once, and is passed on once', async () => {
  const { store, jobs, run, text } = await rig();
  const [a, b] = jobs('ab');
  await Promise.all([run(), run('next')]);
  await enqueue(store, 'first', a);
  await until('the job to be gone', async () => (await store.depth('first')) === 0);
  for (const job of [a, b]) await enqueue(store, 'first', job);
  expect([await text('b'), await text('b', 'next')]).toEqual(['ab', 'ab']);
});

test("a dead owner's job comes before those behind it", async () => {
  const { store, jobs, run, strand, text } = await rig();
  for (const job of [...jobs('a'), new Producer().wrap('first', ['"b"'])]) await enqueue(store, 'first', job);
  await strand();
  await run();
  expect(await text('b')).toBe('ab');
});

test('a job that a woken former owner took is not overtaken', async () => {
  const { store, jobs, run, text } = await rig();
  const [a, b] = jobs('ab');
  await run();
  await store.queue('first').add('batch', a, { jobId: `${a.producer}-1`, delay: 600_000 });
  await enqueue(store, 'first', b);
  expect(await text('b')).toBe('ab');
});

test('a job that makes the logic throw is set aside, with none of its effects', async () => {
  const { store, log, jobs, run, text } = await rig();
  for (const job of jobs('a!b')) await enqueue(store, 'first', job);
  const stage = await run();
  await until('the stage to give up', () => !stage.held);
  await until('the stage to start again', () => stage.acquire().then(() => stage.held));
  expect(await text('b')).toBe('ab');
  expect(log.warn.mock.calls[0][0]).toContain('set aside');
  expect(await until('the failed job', async () => (await store.queue('first').getFailed())[0])).toMatchObject({
    data: { inputs: ['"!"'] },
  });
});

test('a commit that fails while later jobs are taken loses and repeats none, and its cause is logged', async () => {
  const { store, log, jobs, run, text } = await rig();
  for (const job of jobs('abcdef')) await enqueue(store, 'first', { ...job, storm: true });
  let commits = 0;
  const alwaysFull = (logic) => ({
    ...logic,
    uncommitted: { changes: 1e6, alerts: 0 },
    takeCommit() {
      if (++commits === 4) throw new Error('the fourth commit');
      return logic.takeCommit();
    },
  });
  await run('next');
  const stage = await run('first', alwaysFull);
  await until('the stage to give up', () => !stage.held);
  await until('the stage to start again', () => stage.acquire().then(() => stage.held));
  expect([await text('f'), await text('f', 'next')]).toEqual(['abcdef', 'abcdef']);
  expect(log.warn.mock.calls[0][1].stack).toContain('the fourth commit');
});

test('every lease of a process is made to outlast the building of a large stage', async () => {
  const { store, log } = await rig();
  await store.redis.hset(store.key('large', 'records'), Array.from({ length: 100_000 }, (_, at) => [at, '']).flat());
  let left: Promise<number[]> | undefined;
  const queues = ['large', 'small'];
  const definitions = queues.map((queue) => ({
    queue,
    role: 'dispatch' as const,
    log: { weight: 1, age: 1 },
    build(records: Records) {
      if (queue === 'large') left = Promise.all(queues.map((one) => store.redis.pttl(store.key(one, 'lease'))));
      return appender(records, false);
    },
  }));
  const self = {
    id: 'one',
    host: '',
    pid: 1,
    version: '',
    roles: [],
    startedAt: 0,
    stages: [],
    sockets: [],
    spooled: 0,
  };
  const supervisor = new StageSupervisor(definitions, { store, log, now: Date.now }, () => self);
  await supervisor.start();
  await supervisor.stop(0);
  expect((await left)?.map((ms) => ms > LEASE_MS)).toEqual([true, true]);
});

test('a commit is fenced by its owner and its revision, and its outbox passes to the next owner', async () => {
  const { store } = await rig();
  const [old, heir] = [new Lease(store, 'first'), new Lease(store, 'first')];
  const write = (lease: Lease, text: string) =>
    lease.commit(packCommit({ writes: new Map([['text', text]]) }), `from ${text}`, 1, 1);
  expect([await old.acquire(), await heir.acquire(), await write(old, 'old')]).toEqual(['', null, true]);
  await store.redis.del(store.key('first', 'lease'));
  expect([await heir.acquire(), await write(old, 'late'), await old.renew()]).toEqual(['from old', false, false]);
  expect(await write(heir, 'heir')).toBe(true);
  // As after a failover to a replica that was behind.
  await store.redis.hincrby(store.key('first', 'meta'), 'revision', -1);
  expect(await write(heir, 'ahead')).toBe(false);
  expect((await store.records('first')).get('text')).toBe('heir');
});

test('a commit stores and deletes any number of records, with any text', async () => {
  const { store } = await rig();
  const lease = new Lease(store, 'first');
  await lease.acquire();
  const texts = ['', '007', 'Zürich ☎ 𝄞', 'nul\0', 'é'.repeat(70_000)];
  const records = Array.from({ length: 9001 }, (_, at) => [`ü${at}`, texts[at] ?? `${at}`] as const);
  await lease.commit(packCommit({ writes: new Map(records) }), '', 1, 1);
  await lease.commit(packCommit({ writes: new Map(records.slice(10).map(([key]) => [key, null])) }), '', 1, 1);
  expect(await store.records('first')).toEqual(new Map(records.slice(0, 10)));
});

test("a stage's log is bounded by weight and by age, oldest out first", async () => {
  const { store } = await rig();
  const lease = new Lease(store, 'first');
  await lease.acquire();
  for (const at of [1, 2, 3, 4, 5])
    await lease.commit(packCommit({ writes: new Map(), log: [{ data: `${at}`, weight: 10 }] }), '', at, 30);
  const kept = async () => (await logAfter(store, 'first', 0, 100)).map(({ data }) => data.toString());
  expect(await kept()).toEqual(['3', '4', '5']);
  await trimLogByAge(store, 'first', 5);
  expect(await kept()).toEqual(['5']);
});
