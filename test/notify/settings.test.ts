import { expect, it } from 'vitest';
import { loadConfig } from '../../src/config/config.ts';
import { loadChannels } from '../../src/notify/load-channels.ts';
import { SECRET } from './services.ts';
import { channelFor, channelsFor, configFile, firing, notice } from './support.ts';

const url = 'http://127.0.0.1/';

it.each([{}, { channels: {} }])('has the terminal for %j', (config) => {
  expect(loadChannels(loadConfig(configFile(config))).all).toEqual([{ name: 'terminal', audience: 'people' }]);
});

it('reads types and rates as people write them', () => {
  expect(channelFor({ type: 'Google Chat', url: ` ${url} `, rate: '10 / m' }).settings).toMatchObject({
    type: 'googlechat',
    url,
    rate: { burst: 2, every: 6667 },
  });
});

it.each([
  [{ url: 'https://noc.example.org/traps/' }, 'https://noc.example.org/traps/#/alerts/a1'],
  [{ listen: '[::]:80', token: SECRET }, 'http://[::1]/#/alerts/a1'],
])('links to the console of %j', (http, link) => {
  const channels = loadChannels(loadConfig(configFile({ http })));
  expect(channels.message(notice([firing(1)], { channel: 'terminal' })).text).toContain(link);
});

it.each([
  [{ type: 'slak' }, /trapline.yaml:5: channels.it.type: .*did you mean "slack"/],
  [{ type: 'slack' }, /give the url of an incoming webhook, or a token and a channel/],
  [{ type: 'slack', token: SECRET }, /or a token and a channel/],
  [{ type: 'webhook', url: `hooks.test/${SECRET}` }, /channels.it.url: expected a URL/],
  [{ type: 'webhook', url, headers: { 'X-Key': `${SECRET}\nHost: x` } }, /one line of ASCII/],
  [{ type: 'webhook', url, rate: 'fast' }, /a rate such as 20\/1m/],
  [{ type: 'webhook', url, timeout: '0s' }, /from 10ms to 10m/],
  [{ type: 'webhook', url, ca: 'trapline.yaml' }, /channels.it.ca: .*holds no certificate/],
  [{ type: 'webhook', url, fallback: 'spar' }, /there is no channel "spar"; did you mean "spare"/],
  [{ type: 'webhook', url, fallback: 'spare' }, /in a circle: it → spare → it/],
  [{ type: 'email', url: 'smtp://127.0.0.1', from: 'a@b.test', to: ['noc'] }, /to\[0\]: expected an address/],
  [{ type: 'file' }, /give the path/],
  [{ type: 'file', url: 'https://example.org/a' }, /expected a path/],
])('refuses %j, and repeats no secret', (settings, problem) => {
  const load = () => channelsFor(settings, {}, { spare: { type: 'terminal', fallback: 'it' } });
  expect(load).toThrow(problem);
  expect(load).not.toThrow(SECRET);
});
