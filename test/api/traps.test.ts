import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'csv-parse/sync';
import { expect, test } from 'vitest';
import { encodeCommunityMessage } from '../../src/snmp/encode.ts';
import { jsonLines, trapline } from '../support/cli.ts';
import { type Server, serve } from '../support/serve.ts';
import { link, linkTrap } from '../support/udp.ts';
import { until } from '../support/wait.ts';
import { CORE, call, downs, EDGE, feed, SITE, saying, stream, textVarbind, trap, UNKNOWN_TRAP } from './support.ts';

async function everyPage(server: Server, query: string) {
  const traps = [];
  for (let cursor = ''; cursor !== null; ) {
    const page = await server.api(`/traps?${query}&cursor=${cursor}`);
    traps.push(...page.traps);
    cursor = page.next;
  }
  return traps;
}

const ports = (traps) => traps.map(({ device, varbinds }) => `${device} ${varbinds[0].raw}`);
const exported = async (server: Server, query = '') => (await call(server, `/api/v1/trap-export?${query}`)).text;

test('the log is searched and paged across partitions, and its exports hold no secret and no formula', async () => {
  const server = await serve({ ...SITE.config, communities: ['public', 'hush-hush'] }, SITE);
  await feed(server, CORE, downs(300));
  await feed(server, EDGE, downs(200));
  await feed(server, CORE, encodeCommunityMessage({ ...linkTrap('up', 7), version: '1' }, 'hush-hush'));
  const relayed = [textVarbind('1.3.6.1.6.3.18.1.4.0', 'hush-hush')];
  await feed(server, EDGE, [saying('x;=1+1 "é"\r\n@y'), trap(UNKNOWN_TRAP, relayed, 'hush-hush')]);

  const all = await everyPage(server, 'limit=37');
  expect(new Set(all.map(({ id }) => id)).size).toBe(503);
  expect(all).toEqual((await server.api('/traps?limit=1000')).traps);
  const countdown = (device: string, count: number) =>
    Array.from({ length: count }, (_, at) => `${device} ${count - at}`);
  expect(ports(all.slice(3))).toEqual([...countdown('edge-1', 200), ...countdown('core-1', 300)]);

  const count = async (query: string) => (await everyPage(server, `limit=150&${query}`)).length;
  expect(await count('device=CORE-*')).toBe(301);
  expect(await count(`device=${EDGE}&trap=IF-MIB::link*`)).toBe(200);
  expect(await count('trap=1.3.6.1.4.1.9')).toBe(2);
  expect(await count('trap=1.3.6.1.4.1.9.9.9')).toBe(0);
  expect(await count('minSeverity=major')).toBe(300);
  expect(await count('text=ifOperStatus=UP')).toBe(1);
  expect(await count('text=hush')).toBe(0);
  expect(await count(`from=${all[2].receivedAt}`)).toBe(3);
  expect(await count(`from=1h&until=${all[3].receivedAt}`)).toBe(500);
  const [{ id }] = await server.alerts('status=resolved');
  expect((await everyPage(server, `alert=${id}`)).map(({ rules, severity }) => [rules, severity])).toEqual([
    [[{ rule: 'port', role: 'clear', key: { ifIndex: '7' }, alert: id }], null],
    [[{ rule: 'port', role: 'raise', key: { ifIndex: '7' }, alert: id }], 'major'],
  ]);
  expect(await server.api(`/traps/${all[1].id}`)).toMatchObject({
    ...all[1],
    enterprise: { number: 9, name: 'Cisco' },
  });
  expect(await server.api(`/traps/${all[250].id}`)).toMatchObject(all[250]);

  const lines = await exported(server);
  expect(jsonLines(lines).map((line) => line.id)).toEqual(all.map((one) => one.id).reverse());
  const csv = await exported(server, 'format=csv');
  expect(lines + csv + JSON.stringify(all)).not.toMatch(new RegExp(`hush-hush|${Buffer.from('hush').toString('hex')}`));
  const rows = parse<Record<string, string>>(csv, { bom: true, columns: true });
  expect(rows[0]).toMatchObject({ device: 'core-1', trap: 'linkDown', severity: 'major', rules: 'raise port' });
  expect(rows[501].varbinds).toBe(`1.3.6.1.4.1.9.9.99999.1.0=x;'=1+1 "é" @y`);

  const replay = await trapline(['replay', '-', '--config', server.configFile, '--json'], {
    input: lines,
  });
  expect(replay.stderr).toContain('503 traps');
  const states = (alerts) => Object.fromEntries(alerts.map((alert) => [alert.id, alert.status]));
  expect(states(jsonLines(replay.stdout).flatMap((line) => line.alert ?? []))).toMatchObject(
    states(await server.alerts('')),
  );
});

test('the log keeps to its count and its age, and a stream accounts for every trap', async () => {
  const server = await serve({ ...SITE.config, partitions: 1, trapLog: { count: 120 } }, SITE);
  const [events, filtered] = await Promise.all(
    ['', '&device=edge-1'].map((filter) => stream(server, `topic=traps${filter}`)),
  );
  await feed(server, CORE, downs(1000));
  const newest = Array.from({ length: 120 }, (_, at) => `core-1 ${881 + at}`);
  expect(ports(await everyPage(server, 'limit=50'))).toEqual(newest.toReversed());
  expect(ports(jsonLines(await exported(server)))).toEqual(newest);

  const skipped = () => events.of('skipped').reduce((sum, { traps }) => sum + traps, 0);
  await until('the stream to catch up', () => events.of('trap').length + skipped() === 1000);
  await feed(server, EDGE, link('down', 5));
  expect(
    ports(await until('the filtered stream', () => filtered.of('trap').length > 0 && filtered.of('trap'))),
  ).toEqual(['edge-1 5']);

  // Large traps weigh more than one each.
  await feed(
    server,
    EDGE,
    ['a', 'b', 'c'].map((letter) => saying(letter.repeat(9000))),
  );
  const large = await everyPage(server, `limit=1&trap=${UNKNOWN_TRAP}`);
  expect(large.map(({ varbinds }) => varbinds[0].text[0])).toEqual(['c', 'b', 'a']);
  expect((await server.api(`/traps/${large[2].id}`)).receivedAt).toBe(large[2].receivedAt);

  expect(await server.reload({ trapLog: { age: '1ms' } })).toBe(true);
  expect(await everyPage(server, '')).toEqual([]);
});

test('a rule made from a trap passes its own test', async () => {
  const server = await serve();
  const mixed = trap('1.3.6.1.4.1.32473.0.1', [
    textVarbind('1.3.6.1.4.1.32473.1.1.5', '{{x}}: "a" # b\n'),
    textVarbind('1.3.6.1.4.1.32473.1.2.5', '12'),
    { oid: '1.3.6.1.4.1.32473.1.3.5', type: 'Gauge32', raw: 7 },
    { oid: '1.3.6.1.4.1.32473.1.4.5', type: 'Null', raw: null },
  ]);
  const poe = trap('1.3.6.1.4.1.6486.800.1.2.1.27.999.0.1');
  await feed(server, CORE, [mixed, poe, link('down', 3), link('up', 3), trap('1.3.6.1.6.3.1.1.5.1')]);
  const drafts = await Promise.all(
    (await everyPage(server, '')).map(async ({ id }) => (await server.api(`/traps/${id}/rule`)).yaml),
  );
  expect(drafts[2]).toContain('raise: linkDown\n    clear: linkUp\n    key: [ ifIndex ]');
  expect(drafts[2]).toContain('ifOperStatus.3: down');
  const rules = drafts.map((yaml, at) => {
    writeFileSync(join(server.folder, `${at}.yaml`), yaml);
    return `${at}.yaml`;
  });
  writeFileSync(join(server.folder, 'drafts.yaml'), JSON.stringify({ rules, shippedRules: false }));
  const { code, stdout, stderr } = await trapline(['test', '--config', join(server.folder, 'drafts.yaml')]);
  expect({ code, output: stdout + stderr }).toMatchObject({ code: 0, output: expect.stringContaining('5 passed') });
});
