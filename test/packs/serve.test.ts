import { expect, onTestFinished, test } from 'vitest';
import { run } from '../support/cli.ts';
import { hook } from '../support/hook.ts';
import { scratch } from '../support/scratch.ts';
import { serve } from '../support/serve.ts';
import { until } from '../support/wait.ts';

const FAN = '1.3.6.1.4.1.9.9.13.1.4.1';
const fan = (state) => [
  '-v2c',
  '100',
  '1.3.6.1.4.1.9.9.13.3.0.8',
  `${FAN}.2.2`,
  's',
  'Fan 2',
  `${FAN}.3.2`,
  'i',
  state,
];

const JUNIPER = '1.3.6.1.4.1.2636';
const supply = (trap, state) => [
  ...['-v2c', '100', `${JUNIPER}.${trap}`],
  ...['2', '4', '0', '0'].flatMap((arc, at) => [`${JUNIPER}.3.1.8.1.${at + 1}.2.4.0.0`, 'i', arc]),
  ...[`${JUNIPER}.3.1.8.1.6.2.4.0.0`, 's', 'PEM 3', `${JUNIPER}.3.1.13.1.6.2.4.0.0`, 'i', state],
];

const APC = '1.3.6.1.4.1.318';
const ups = (number, text) => ['-v1', APC, '127.0.0.4', '6', number, '100', `${APC}.2.3.3.0`, 's', text];

const DEVICES = [
  { from: '127.0.0.2', fault: fan('3'), end: fan('1'), told: ['critical', 'Fan 2 on 127.0.0.2 is critical'] },
  {
    from: '127.0.0.3',
    fault: supply('4.1.1', '6'),
    end: supply('4.2.1', '2'),
    told: ['major', 'Power supply PEM 3 on 127.0.0.3 is down'],
  },
  {
    from: '127.0.0.4',
    fault: ups('5', 'On battery'),
    end: ups('9', 'No longer on battery'),
    told: ['major', 'UPS 127.0.0.4 runs on battery'],
  },
];

test('with only a channel, a Cisco fan, a Juniper supply and an APC UPS each give one message, and one at the end', async () => {
  const chat = await hook();
  onTestFinished(chat.close);
  const server = await serve({ channels: { ops: { type: 'slack', url: chat.url } } });
  const env = { MIBS: '', SNMP_PERSISTENT_DIR: scratch() };
  const send = async (from, [version, ...words]) => {
    const options = [version, '-c', 'public', `--clientaddr=${from}`, `127.0.0.1:${server.udpPort}`];
    const { code, stderr } = await run('snmptrap', [...options, ...words], { env });
    expect(code, stderr).toBe(0);
  };
  const about = (summary) => chat.messages.map((one) => JSON.stringify(one)).filter((text) => text.includes(summary));
  const eachTold = (times) => () => DEVICES.every(({ told: [, summary] }) => about(summary).length >= times);

  for (const { from, fault } of [...DEVICES, ...DEVICES]) await send(from, fault);
  await server.settled(6);
  const alerts = await server.alerts();
  expect(alerts.map(({ severity, summary }) => [severity, summary]).sort()).toEqual(DEVICES.map(({ told }) => told));
  await until('the faults', eachTold(1), 60_000);

  for (const { from, end } of DEVICES) await send(from, end);
  await server.settled(9);
  expect(await server.alerts()).toEqual([]);
  await until('their ends', eachTold(2), 90_000);
  for (const [severity, summary] of DEVICES.map(({ told }) => told)) {
    expect(about(summary)).toEqual([
      expect.stringMatching(new RegExp(severity, 'i')),
      expect.stringMatching(/resolved/i),
    ]);
  }
  expect(chat.messages).toHaveLength(6);
}, 180_000);
