import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { MINUTE } from '../../src/core/duration.ts';
import { scratch } from '../support/scratch.ts';
import { until } from '../support/wait.ts';
import { Rig, rigged } from './rig.ts';
import { SERVICES } from './services.ts';
import { channelsFor, cleared, firing, HOSTILE, notice } from './support.ts';

/** The real program, on loopback and with clustering off. */
async function alertmanager(address = '127.0.0.1:0') {
  const folder = scratch({ 'config.yml': 'route: {receiver: none}\nreceivers: [{name: none}]\n' });
  const flags = {
    'config.file': join(folder, 'config.yml'),
    'storage.path': folder,
    'web.listen-address': address,
    'cluster.listen-address': '',
  };
  const child = spawn(
    'prometheus-alertmanager',
    Object.entries(flags).map(([name, value]) => `--${name}=${value}`),
  );
  const exited = once(child, 'close');
  const stop = async () => void (child.kill('SIGKILL') && (await exited));
  onTestFinished(stop);
  let log = '';
  child.stderr.on('data', (text) => {
    log += text;
  });
  const [, bound] = await until('Alertmanager to listen', () => /Listening on"? address=(\S+)/.exec(log));
  const active = async () => JSON.parse(await (await fetch(`http://${bound}/api/v2/alerts`)).text());
  return { address: bound, stop, active };
}

it('keeps a real Alertmanager in step: firing, a new severity, a restart of both, resolved', async () => {
  let server = await alertmanager();
  const now = Date.now();
  const rig = new Rig(channelsFor({ type: 'alertmanager', url: `http://${server.address}` }), { now });
  const port = {
    firstSeen: now - MINUTE,
    labels: { site: 'north', 'Rack no.': HOSTILE, '2nd': 'x', __name__: 'x', empty: '' },
  };
  const severities = async () => (await server.active()).map(({ labels }) => labels.severity);

  rig.give(notice([firing(1, port)]));
  await rig.run();
  expect(await server.active()).toMatchObject([
    {
      labels: { alertname: 'link-down', device: 'core-1', ifIndex: '1', site: 'north', severity: 'major' },
      annotations: { summary: 'Port 1 is down' },
      generatorURL: 'http://127.0.0.1:8162/#/alerts/a1',
    },
  ]);

  rig.give(notice([firing(1, { ...port, severity: 'critical' })]));
  await rig.run();
  expect(await severities()).toEqual(['critical']);

  await server.stop();
  server = await alertmanager(server.address);
  expect(await severities()).toEqual([]);
  rig.restart();
  await rig.run(2 * MINUTE);
  expect(await severities()).toEqual(['critical']);

  rig.give(notice([cleared(1, { ...port, severity: 'critical', resolvedAt: now })]));
  await rig.run();
  expect(await severities()).toEqual([]);

  rig.give(
    notice([
      firing(1, { firstSeen: now }),
      cleared(1, { firstSeen: now, resolvedAt: now }),
      firing(1, { firstSeen: now }),
    ]),
  );
  await rig.run();
  expect(await severities()).toEqual(['major']);
  expect(rig.deadLetters).toEqual([]);
});

it('sends a firing alert each minute, a resolved one for five more, and then rests', async () => {
  const { rig, server } = await rigged(SERVICES.alertmanager, { resend: '1m' });
  rig.give(notice([firing(1)]));
  await rig.run(10 * MINUTE);
  expect(server.accepted).toHaveLength(11);
  rig.give(notice([cleared(1, { resolvedAt: rig.clock.now })]));
  await rig.run(60 * MINUTE);
  expect(server.accepted).toHaveLength(11 + 7);
  expect(rig.stage.nextDeadline()).toBeNull();
  expect(rig.counts).toEqual({ sent: 2 });
});
