import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { jsonLines, trapline } from '../../support/cli.ts';
import { serve } from '../../support/serve.ts';
import { link, send } from '../../support/udp.ts';
import { until } from '../../support/wait.ts';

const RULES = 'rules:\n  - { id: port, raise: linkDown, clear: linkUp, key: ifIndex, where: { ifIndex: 3 } }\n';

test('a command channel gets each message, is tried again, and can refuse one; `rules` chooses traps', async () => {
  const files = {
    'rules.yaml': RULES,
    'ticket.sh': '[ -e tried ] || { touch tried; exit 1; }; cat >> "$1"',
    'refuse.sh': 'echo "no queue for $TOKEN" >&2; exit 65',
    'note.sh': 'echo "$1" >> ports',
  };
  const server = await serve(
    {
      rules: 'rules.yaml',
      channels: {
        tickets: { type: 'command', command: ['sh', 'ticket.sh', 'messages'] },
        picky: { type: 'command', command: ['sh', 'refuse.sh'], env: { TOKEN: 'hunter2' } },
      },
      routes: [{ match: { rule: 'port' }, to: ['tickets', 'picky'] }],
      forward: [{ command: ['sh', 'note.sh', '{{trap}} {{$1}}'], rules: 'port' }],
    },
    { files },
  );
  const read = (name: string) => readFileSync(join(server.folder, name), 'utf8');
  await send(server.udpPort, [link('up', 4), link('down', 4), link('down', 3)]);
  await until('the first message', () => read('messages'));
  await send(server.udpPort, link('up', 3));
  await until('the second', () => jsonLines(read('messages')).length === 2);
  expect(jsonLines(read('messages'))).toMatchObject(
    ['firing', 'resolved'].map((status) => ({ channel: 'tickets', alerts: [{ rule: 'port', status }] })),
  );
  await until('both traps of port 3', () => read('ports').includes('linkUp 3'));
  expect(read('ports').match(/linkDown.*/g)).toEqual(['linkDown 3']);
  await until('a dead letter', async () =>
    (await server.api('/status')).channels.some((one) => one.name === 'picky' && one.deadLetters > 0),
  );
  expect((await trapline(['status', '--config', server.configFile])).stdout).toMatch(
    /FORWARDED TO +SENT +LOST\nsh +[1-9] +0/,
  );
  expect(server.stderr).toContain('exited with 65: no queue for [hidden]');
});

test('`reload` takes a change, prints its warnings, and says why it refuses one', async () => {
  const first = await serve({ rules: 'rules.yaml' }, { files: { 'rules.yaml': '' } });
  const reload = () => trapline(['reload', '--config', first.configFile]);
  const before = (await first.api('/status')).rules;
  writeFileSync(join(first.folder, 'rules.yaml'), RULES);
  writeFileSync(first.configFile, `${readFileSync(first.configFile)}partitions: 3\nforward: { command: ./none }\n`);
  expect(await reload()).toMatchObject({
    code: 0,
    stdout: expect.stringMatching(/\) reloaded\n {2}warning: a change to .*partitions.*\.\/none does not exist/s),
  });
  expect((await first.api('/status')).rules).toBe(before + 1);

  writeFileSync(join(first.folder, 'rules.yaml'), RULES.replace('linkDown', 'linkDwn'));
  expect(await reload()).toMatchObject({
    code: 1,
    stdout: expect.stringMatching(/refused the reload.*rules\.yaml:2: /s),
  });
});
