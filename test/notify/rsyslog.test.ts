import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { findProgram } from '../../src/core/system-packages.ts';
import { freePort } from '../support/redis.ts';
import { scratch } from '../support/scratch.ts';
import { until } from '../support/wait.ts';
import { certificate, channelFor, firing, notice, selfSignedFor } from './support.ts';

/** A real rsyslog that takes TLS only from senders with a certificate that it trusts. */
async function rsyslog() {
  const folder = scratch(certificate());
  const port = await freePort();
  const [cert, key, stored, settings] = ['cert', 'key', 'stored', 'conf'].map((name) => join(folder, name));
  writeFileSync(
    settings,
    `global(DefaultNetstreamDriverCAFile="${cert}" DefaultNetstreamDriverCertFile="${cert}" DefaultNetstreamDriverKeyFile="${key}")
     module(load="imtcp" StreamDriver.Name="gtls" StreamDriver.Mode="1" StreamDriver.AuthMode="x509/certvalid")
     input(type="imtcp" address="127.0.0.1" port="${port}")
     if $app-name == "trapline" then action(type="omfile" file="${stored}")`,
  );
  const program = findProgram('rsyslogd', ['/usr/sbin']) ?? 'rsyslogd';
  const child = spawn(program, ['-n', '-f', settings, '-i', join(folder, 'pid')], { stdio: 'ignore' });
  onTestFinished(() => void child.kill('SIGKILL'));
  await until('rsyslog to listen', async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'connect');
    return socket.destroy();
  });
  return { url: `tls://127.0.0.1:${port}`, stored: () => (existsSync(stored) ? readFileSync(stored, 'utf8') : '') };
}

it('counts a line as sent only where rsyslog accepts the client certificate', async () => {
  const { url, stored } = await rsyslog();
  const stranger = selfSignedFor('IP:127.0.0.1');
  const files = { ...certificate(), stranger: stranger.cert + stranger.key };
  const send = (port: number, more: object) =>
    channelFor({ type: 'syslog', url, ca: 'cert', ...more }, files).send(notice([firing(port)]));

  for (const refused of [await send(1, {}), await send(2, { cert: 'stranger' })]) {
    expect(refused.error).toContain('"cert" and "key"');
    expect(refused.permanent).toBeUndefined();
  }
  expect((await send(3, { cert: 'cert', key: 'key' })).error).toBeUndefined();
  await until('the line', () => stored().includes('Port 3 is down'));
  expect(stored().trim().split('\n')).toHaveLength(1);
});
