import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { matchFrom } from '../../src/api/alerts/silence-words.ts';
import { jsonLines, trapline } from '../support/cli.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { link } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, downs, EDGE, feed, SITE, saying, trap, UNKNOWN_TRAP } from './support.ts';

test('status, alerts, ack, silence, tail and doctor work a running receiver', async () => {
  const server = await serve({ ...SITE.config, http: { token: 'sesame' } }, SITE);
  const cli = (line: string) => trapline([...line.split(' '), '--config', server.configFile]);
  const output = async (line: string) => {
    const result = await cli(line);
    expect(result).toMatchObject({ code: 0 });
    return result.stdout;
  };

  await feed(server, EDGE, trap(UNKNOWN_TRAP, [], 'wrong'));
  await until('the reject to be noted', async () => (await server.api('/activity')).senders.length);
  const doctor = await cli('doctor');
  expect(doctor.code).toBe(1);
  expect(doctor.stdout).toMatch(
    /fail +rejects +1 datagram from 127\.0\.0\.12 .*wrong_community\n +→ Add its community/,
  );

  await feed(server, CORE, downs(2));
  await feed(server, EDGE, saying('\u001b[2Jcleared\u009b'));
  const [{ id }] = await server.alerts('match=ifIndex=2');
  const [status, table, acked, silenced, tail, refused, noChoice] = await Promise.all([
    output('status'),
    output('alerts --min-severity major'),
    output(`ack ${id.slice(0, 6)} --by noc -m spliced`),
    output('silence add site=south rule!=port --for 2h --id works'),
    output('tail -n 2 --count 2'),
    trapline(['status', '--url', server.url], { env: { TRAPLINE_TOKEN: 'wrong' } }),
    cli('alerts resolve'),
  ]);
  expect(status).toMatch(/is working\n\nreceived +4\nprocessed +3\nrejected +1 \(1 wrong_community\)/);
  expect(table).toMatch(
    new RegExp(`^ID +SEVERITY.*\n(.*\n)?${id.slice(0, 8)} +major .* core-1 +Port 2 on core-1 is down\n`),
  );
  expect(acked).toBe('1 alert acknowledged.\n');
  expect(silenced).toMatch(/^Silence works, until \S+, covers 1 firing alert now\.\n$/);
  expect(tail).toMatch(/major +core-1 +linkDown +ifIndex\.2=2.*\n.* edge-1 +ciscoMgmt\.99999\.0\.1 /);
  expect(tail.replaceAll('\n', '')).not.toMatch(/\p{Cc}/u);
  expect(refused).toMatchObject({ code: 1, stderr: expect.stringMatching(/^\S+ refused the token: .*\n$/) });
  expect(noChoice.code).toBe(2);

  const [shown, silences, healthy] = await Promise.all([
    output(`alerts show ${id}`),
    output('silence'),
    output('doctor --json'),
  ]);
  expect(shown).toMatch(/acknowledged +\S+ by noc "spliced"/);
  expect(silences).toMatch(/works +active +1 +site=south rule!=port +until/);
  expect(jsonLines(healthy)).toContainEqual(
    expect.objectContaining({ check: 'mibs', remedy: expect.stringContaining('Cisco') }),
  );

  await Promise.all([output('silence remove works'), output('alerts resolve --device core-*')]);
  expect(await server.alerts()).toMatchObject([{ device: 'edge-1' }]);
  expect(await server.alerts('silenced=true')).toEqual([]);

  let followed: string | undefined;
  void output('tail --device core-1 --count 1 --json').then((text) => {
    followed = text;
  });
  await until('tail to print a trap', async () => {
    await feed(server, EDGE, link('up', 8));
    await feed(server, CORE, link('up', 9));
    return followed;
  });
  expect(jsonLines(followed ?? '')).toMatchObject([{ device: 'core-1', trap: 'linkUp' }]);
});

test('with no receiver, doctor names the port that is taken and the Redis that is away', async () => {
  const taken = createSocket('udp4');
  await once(taken.bind(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void taken.close());
  // Nothing listens for TCP on the port that this test holds for UDP.
  const address = `127.0.0.1:${taken.address().port}`;
  const config = { listen: [address], http: { listen: address }, redis: `redis://:hush@${address}` };
  const folder = scratch({ 'good.yaml': JSON.stringify(config), 'bad.yaml': 'listen: []\ncomunities: []\n' });
  const cli = (command: string, file: string) => trapline([command, '--config', join(folder, file), '--json']);
  const [doctor, broken, status] = await Promise.all([
    cli('doctor', 'good.yaml'),
    cli('doctor', 'bad.yaml'),
    cli('status', 'good.yaml'),
  ]);

  expect(doctor.code).toBe(1);
  expect(jsonLines(doctor.stdout).filter(({ result }) => result === 'fail')).toMatchObject([
    { check: 'receiver', detail: expect.stringContaining('nothing answers') },
    { check: 'port', detail: expect.stringContaining('already in use') },
    { check: 'redis', detail: expect.stringContaining('ECONNREFUSED') },
  ]);
  expect(doctor.stdout).not.toContain('hush');
  expect(jsonLines(broken.stdout)).toContainEqual({
    check: 'configuration',
    result: 'fail',
    detail: expect.stringContaining('bad.yaml:2'),
  });
  expect(status).toMatchObject({ code: 1, stdout: '', stderr: expect.stringMatching(/^nothing answers at .*\n$/) });
});

test.each([
  [['site = lab', 'site=a=b'], { site: ['lab', 'a=b'] }],
  [['rule!=a', 'rule=~^b', 'ifAlias='], { rule: { not: ['a'], matches: '^b' }, ifAlias: [''] }],
  [['site=lab', 'site!=x'], null],
  [['core-1'], null],
  [['=lab'], null],
])('the conditions %j', (conditions, match) => {
  expect(matchFrom(conditions)).toEqual(match);
});
