// biome-ignore-all lint/suspicious/noTemplateCurlyInString: these are the configuration's variables
import { expect, test } from 'vitest';
import { loadConfig, loadConfigFor, PROCESSING } from '../../src/config/config.ts';
import { loadChannels } from '../../src/notify/load-channels.ts';
import { configFile } from '../notify/support.ts';
import { trapline } from '../support/cli.ts';
import { serve } from '../support/serve.ts';

const SECRET = '${NOT_SET}';

test('any secret can be missing where it is not used, and every channel keeps its type', () => {
  const channels = {
    slack: { type: 'slack', token: SECRET, channel: SECRET },
    telegram: { type: 'telegram', token: SECRET, chat: SECRET },
    email: { type: 'email', url: `smtp://me:${SECRET}@mail`, from: SECRET, to: [SECRET], ca: `${SECRET}/ca.pem` },
    webhook: { type: 'webhook', url: SECRET, headers: { Authorization: `Bearer ${SECRET}` } },
    syslog: { type: 'syslog', url: SECRET },
    pagerduty: { type: 'pagerduty', routingKey: SECRET },
    file: { type: 'file', path: SECRET },
  };
  const file = configFile({
    channels,
    listen: [SECRET],
    http: { listen: '0.0.0.0:8162', token: SECRET },
    redis: { url: SECRET },
    heartbeat: SECRET,
    communities: [SECRET, { name: SECRET }],
    users: [{ name: 'noc', auth: { protocol: 'sha', passphrase: SECRET } }],
  });
  const loaded = loadChannels(loadConfigFor(file, PROCESSING));
  for (const name of Object.keys(channels)) expect(loaded.get(name).settings.type).toBe(name);
  expect(() => loadConfigFor(file, ['channels.syslog'])).toThrow(/^[^\n]*channels.syslog.url: .*NOT_SET is not set$/);
  expect(() => loadConfig(file)).toThrow('NOT_SET is not set');
});

test('a mistake is still named beside a variable that is not needed', () => {
  const file = configFile({ partitions: 'many', heartbeat: SECRET });
  expect(() => loadConfigFor(file, PROCESSING)).toThrow(/partitions: expected a whole number/);
});

test('commands run in a shell that lacks the secrets of the service', async () => {
  const channels = { chat: { type: 'slack', url: '${CHAT_URL}' }, screen: { type: 'terminal' } };
  const server = await serve(
    { channels, routes: [{ to: ['chat'] }], communities: ['${COMMUNITY}'] },
    { env: { CHAT_URL: 'http://127.0.0.1:9/hook', COMMUNITY: 'secret' } },
  );
  const run = (command: string) => trapline([...command.split(' '), '--config', server.configFile]);
  for (const command of ['status', 'mib search linkDown', 'template preview chat', 'channel test screen', 'test'])
    expect(await run(command), command).toMatchObject({ code: 0 });
  expect((await run('doctor')).stdout).toMatch(/warn .*not set in this shell.*CHAT_URL/);
  expect((await run('channel test chat')).stderr).toContain('CHAT_URL is not set');
});
