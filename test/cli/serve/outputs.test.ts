import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { expect, test } from 'vitest';
import { CLI } from '../../support/cli.ts';
import { hook } from '../../support/hook.ts';
import { freePort } from '../../support/redis.ts';
import { serve, server } from '../../support/serve.ts';
import { link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const routes = [{ to: ['screen', 'hook'], groupWait: '0s' }];
const channelsTo = (url: string) => ({ screen: { type: 'terminal' }, hook: { type: 'webhook', url } });

test('serve goes on when the readers of its outputs have gone', async () => {
  const { url, messages } = await hook();
  const running = await serve({ channels: channelsTo(url), routes });
  running.child.stdout?.destroy();
  running.child.stderr?.destroy();
  await send(running.udpPort, link('down', 1));
  await until('the failure, which is logged', async () =>
    (await running.api('/status')).problems.join().includes('EPIPE'),
  );
  await send(running.udpPort, link('down', 2));
  await until('both alerts', () => messages.flatMap(({ alerts }) => alerts).length >= 2);
  expect(await running.stop()).toBe(0);
});

const onFullDisk = ['/bin/sh', '-c', 'exec "$@" >/dev/full 2>/dev/full', 'sh', process.execPath, CLI];

test.runIf(existsSync('/dev/full'))('serve starts and works with both outputs on a full disk', async () => {
  const { url, messages } = await hook();
  const running = server({ channels: channelsTo(url), routes }, { command: onFullDisk });
  running.url = `http://127.0.0.1:${await freePort()}`;
  running.launch();
  await until('readiness', async () => (await fetch(`${running.url}/readyz`)).ok);
  const [{ sockets }] = (await running.api('/status')).members;
  await send(Number(sockets[0].address.split(':')[1]), link('down', 1));
  await until('the failure', async () => (await running.api('/status')).problems.join().includes('ENOSPC'));
  await until('the message', () => messages.length > 0);
  expect(await running.stop()).toBe(0);
});

test.runIf(existsSync('/dev/full'))('another command says that its output is on a full disk', () => {
  const { status, stderr } = spawnSync('/bin/sh', ['-c', '"$@" >/dev/full', 'sh', process.execPath, CLI, '--version']);
  expect([status, stderr.toString()]).toEqual([1, expect.stringMatching(/^cannot write the output: ENOSPC[^\n]*\n$/)]);
});

test('links name the port that the system chose for the console', async () => {
  const running = await serve(
    { channels: { screen: { type: 'terminal' } }, templates: ['.'] },
    { files: { 'terminal.hbs': '{{url}}' } },
  );
  await send(running.udpPort, link('down', 1));
  await until('the message', () => running.stdout);
  expect(running.stdout).toContain(`${running.url}/#/`);
});
