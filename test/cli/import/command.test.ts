import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { trapline } from '../../support/cli.ts';
import { scratch } from '../../support/scratch.ts';

test('check accepts both imports as they are, and what is left out goes to standard error', async () => {
  const cwd = scratch({
    'snmptrapd.conf':
      'authCommunity log,execute lab\ntraphandle default /usr/sbin/snmptthandler &\nforward default 127.0.0.1:1162\n',
    'a.conf': 'EVENT fan .1.3.6.1.4.1.32473.0.1 "Status Events" Major\nFORMAT Fan {$1}\nEXEC page\n',
    'b.conf': 'EVENT fan .1.3.6.1.4.1.32473.0.2 "Status Events" Normal\nFORMAT $*\nMATCH $1: &4\n',
  });
  const config = await trapline(['import', 'snmptrapd', 'snmptrapd.conf'], { cwd });
  const rules = await trapline(['import', 'snmptt', 'a.conf', 'b.conf'], { cwd });
  expect(config).toMatchObject({ code: 0, stderr: expect.stringMatching(/^snmptrapd\.conf:2: traphandle left out/) });
  expect(rules).toMatchObject({ code: 0, stderr: expect.stringMatching(/^a\.conf:3: EXEC left out/) });

  writeFileSync(join(cwd, 'trapline.yaml'), `${config.stdout}rules: [snmptt.yaml]\n`);
  writeFileSync(join(cwd, 'snmptt.yaml'), rules.stdout);
  expect(await trapline(['check', '--config', 'trapline.yaml'], { cwd })).toMatchObject({ code: 0 });
});

test('a missing file is bad input, and a missing argument wrong usage', async () => {
  const cwd = scratch();
  const missing = await trapline(['import', 'snmptt', 'none.conf'], { cwd });
  expect(missing).toEqual({ code: 1, stdout: '', stderr: 'none.conf: no such file or folder\n' });
  expect(await trapline(['import', 'snmptrapd'], { cwd })).toMatchObject({ code: 2 });
});
