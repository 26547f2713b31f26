import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';
import { expect, onTestFinished, test } from 'vitest';
import { parse } from 'yaml';
import { obstacle } from '../lab/lab.ts';
import { Host } from '../lab/router.ts';
import { mailbox } from '../notify/mailbox.ts';
import { freePort } from '../snmp/support.ts';
import { CLI, jsonLines, trapline } from '../support/cli.ts';
import { hook } from '../support/hook.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { until } from '../support/wait.ts';
import { blocks, shell } from './manual.ts';

function host(name: string) {
  const made = new Host(`trapline-${process.pid}-${name}`);
  onTestFinished(() => made.remove());
  return made;
}

async function chat() {
  const made = await hook();
  onTestFinished(made.close);
  return { ...made, heard: (text: RegExp) => until(`${text}`, () => made.messages.some((m) => text.test(m.text))) };
}

test('a Linux host that follows the guide reports its links, by v2c and by v3', async ({ skip }) => {
  const reason = obstacle();
  skip(reason !== undefined, reason);
  const guide = (heading: string) => blocks('guide-send-traps.md', heading);
  const receiver = host('receiver');
  receiver.ip('link add lan type bridge', 'address add 192.0.2.10/24 dev lan', 'link set lan up');
  const channels = { log: { type: 'file', path: 'alerts.jsonl' } };
  const server = await serve(
    { ...parse(guide('The receiver')[0]), channels },
    {
      command: [...receiver.prefix, process.execPath, CLI],
    },
  );
  const alerts = () =>
    jsonLines(readFileSync(join(server.folder, 'alerts.jsonl'), 'utf8')).flatMap((sent) => sent.alerts);
  const told = (summary: string, status: string) =>
    until(`${status}: ${summary}`, () =>
      alerts().some((alert) => alert.summary === summary && alert.status === status),
    );

  const [v2c, v3, links, unit] = guide('Linux');
  const modules = /-I \S+/.exec(unit)?.[0].split(' ') ?? [];
  const reportsLinks = async (lines: string, at: number) => {
    const linux = host(`linux${at}`);
    const address = `192.0.2.${at + 1}`;
    receiver.ip(`link add to${at} type veth peer eth0 netns ${linux.namespace}`, `link set to${at} master lan up`);
    receiver.ip(`link add spare${at} type veth peer eth1 netns ${linux.namespace}`, `link set spare${at} up`);
    linux.ip(`address add ${address}/24 dev eth0`, 'link set eth0 up', 'link set eth1 up');
    const home = scratch({ 'own.conf': lines + links });
    const env = { MIBS: '', SNMPCONFPATH: home, SNMP_PERSISTENT_DIR: join(home, 'state') };
    linux.spawn(['/usr/sbin/snmpd', '-f', '-C', '-c', join(home, 'own.conf'), ...modules], 'ignore', env);
    const on = { prefix: receiver.prefix, env: { TRAPLINE_CONFIG: server.configFile } };
    await shell(`trapline tail -n 1 --count 1 --device ${address} --trap linkUp --text eth1`, on);
    receiver.ip(`link set spare${at} down`);
    await told(`eth1 on ${address} is down`, 'firing');
    receiver.ip(`link set spare${at} up`);
    await told(`eth1 on ${address} is down`, 'resolved');
  };
  await Promise.all([v2c, v3].map(reportsLinks));

  const home = scratch();
  const env = { TRAPLINE_CONFIG: server.configFile, MIBS: '', SNMPCONFPATH: home, SNMP_PERSISTENT_DIR: home };
  const output = await shell(guide('Did it arrive?').join(''), { prefix: receiver.prefix, env });
  expect(output).toMatch(/192\.0\.2\.10 +coldStart.*192\.0\.2\.10 +warmStart.*rejects +none/s);
});

test('the production guide leads from init to a message, with people signed in', async () => {
  const [slack, heartbeat, mail, agentPort] = await Promise.all([chat(), chat(), mailbox(), freePort()]);
  const etc = scratch();
  const guide = (heading: string) =>
    blocks('guide-production.md', heading, {
      '/etc/trapline': etc,
      '/var/lib/trapline': join(etc, 'data'),
      '0.0.0.0:162': '127.0.0.1:0',
      '0.0.0.0:8162': '127.0.0.1:0',
      'poll: {': `poll: { port: ${agentPort},`,
      'https://hooks.slack.com/': slack.url,
      'https://ping.example.org/': heartbeat.url,
      'smtp://mail.example.org': mail.settings.url,
      'trapline password': 'echo a-long-password | trapline password',
    });
  const [init, secrets] = guide('2. Write the secrets');
  await shell(init);
  appendFileSync(join(etc, 'environment'), secrets);
  writeFileSync(join(etc, 'devices.csv'), 'address,name,site\n127.0.0.9,core-1,hq\n');
  writeFileSync(join(etc, 'trapline.yaml'), guide('3. Write the configuration')[0]);
  expect(await shell(guide('4. Add people, and check')[0])).toMatch(/^ok: .*1 device, 2 channels/m);
  expect([slack.messages.length, mail.mails.length]).toEqual([1, 1]);

  const env = {
    ...parseEnv(readFileSync(join(etc, 'environment'), 'utf8')),
    TRAPLINE_CONFIG: join(etc, 'trapline.yaml'),
  };
  const { listen, http, ...config } = parse(readFileSync(env.TRAPLINE_CONFIG, 'utf8'));
  const { listen: _, ...access } = http;
  const server = await serve({ ...config, http: access }, { folder: etc, env });
  const [down, incidents, up, ...rest] = guide('5. Start')[1].trim().split('\n');
  await shell(down, { env });
  await slack.heard(/test on 127\.0\.0\.1 is down/);
  expect(await shell(incidents, { env })).toContain('test on 127.0.0.1 is down');
  await shell(up, { env });
  await slack.heard(/RESOLVED/);
  await until('a poll to fail', async () => (await shell(rest[0], { env })).includes('never-answered'));
  expect(await shell(rest.join('\n'), { env })).toMatch(/2 traps in the last hour.*warn +polls +1 device .*core-1/s);
  const signIn = await fetch(`${server.url}/auth/sign-in`, {
    method: 'POST',
    headers: { 'content-type': 'application/json' },
    body: JSON.stringify({ name: 'bob', password: 'a-long-password' }),
  });
  expect(signIn.ok).toBe(true);

  await shell(blocks('operations.md', 'Backup and restore')[0], { cwd: etc, env });
  const start = (name: string) => readFileSync(join(etc, name), 'latin1').slice(0, 5);
  expect(['backup.rdb', 'history.db'].map(start)).toEqual(['REDIS', 'SQLit']);

  await server.reload({ http: { users: access.users } });
  const refused = await trapline(['reload'], { env: { ...env, TRAPLINE_TOKEN: '' } });
  expect(refused.stderr).toMatch(/needs its token: commands take no password, so add http\.token to /);
});

test('the remedies for noise leave only the real fault', async () => {
  const [slack, mail] = await Promise.all([chat(), mailbox()]);
  const guide = (heading: string, swaps = {}) => blocks('guide-quiet.md', heading, swaps);
  const env = { SLACK_URL: slack.url, TRAPLINE_TOKEN: 'a-token' };
  const server = await serve(
    {
      ...parse(guide('What can wait', { 'smtp://mail.example.org': mail.settings.url })[0]),
      ...parse(guide('Normal here')[0]),
      http: { token: env.TRAPLINE_TOKEN },
      trustedRelays: ['127.0.0.1'],
      devices: 'devices.csv',
      rules: 'rules',
    },
    { env, files: { 'devices.csv': guide('Desk ports')[0], 'rules/.keep': '' } },
  );
  const here = { cwd: server.folder, env: { ...env, TRAPLINE_CONFIG: server.configFile } };
  const traps = [
    'authenticationFailure snmpTrapAddress.0=192.0.2.21',
    'clogMessageGenerated snmpTrapAddress.0=192.0.2.11',
    'linkDown ifIndex=7 ifName=Gi1/0/7 snmpTrapAddress.0=192.0.2.11',
    'linkDown ifIndex=45 ifName=Gi1/0/45 snmpTrapAddress.0=192.0.2.11',
  ];
  await shell(traps.map((trap) => `trapline send ${trap}`).join('\n'), here);
  await slack.heard(/Gi1\/0\/45/);
  expect(await shell(guide('1. Find the noise')[0], here)).toMatch(/link-down.*floor2|floor2.*link-down/);
  expect(await shell(guide('Planned work')[0], here)).toMatch(/^Silence /);

  writeFileSync(join(server.folder, 'rules/local.yaml'), guide('Short drops')[0]);
  writeFileSync(join(server.folder, 'rules/more.yaml'), guide('Never needed')[0]);
  const [save, replay, apply] = guide("3. Try it on last night's traps", { 'http://127.0.0.1:8162': server.url });
  const replayed = await shell(save + replay, here);
  expect(replayed.match(/^.*(CRITICAL|MAJOR|MINOR|WARNING|INFO): .*/gm)).toEqual([
    expect.stringContaining('Gi1/0/45 on floor2 is down'),
  ]);
  expect(await shell(apply, here)).toContain('reloaded');
});
