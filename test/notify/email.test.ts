import { createServer } from 'node:net';
import { describe, expect, it } from 'vitest';
import { MINUTE } from '../../src/core/duration.ts';
import { until } from '../support/wait.ts';
import { mailbox } from './mailbox.ts';
import { Rig } from './rig.ts';
import { certificate, channelFor, channelsFor, cleared, firing, HOSTILE, listening, notice } from './support.ts';

const LOGIN = { user: 'noc', password: 'p@ss/word' };

it('sends text and HTML, and threads the resolution under the first mail', async () => {
  const { mails, settings } = await mailbox();
  const rig = new Rig(channelsFor({ ...settings, from: 'Trapline <trapline@example.org>' }));
  rig.give(notice([firing(3, { summary: 'Port 3 à Zürich' })], { id: 'one' }), notice([cleared(3)]));
  await rig.run();
  const [first, second] = mails.map(({ mail }) => mail);
  expect(first).toMatchObject({ subject: 'MAJOR: core-1: Port 3 à Zürich', messageId: '<one@example.org>' });
  expect(first.text).toContain('core-1 · since 5 Jan 10:00:00 UTC');
  expect(first.html).toContain('href="http://127.0.0.1:8162/#/alerts/a3"');
  expect(second).toMatchObject({ inReplyTo: '<one@example.org>', references: '<one@example.org>' });
});

it('keeps what a device says as text, in headers and in HTML', async () => {
  const { mails, settings } = await mailbox();
  const summary = `=?utf-8?Q?a=0D=0Ab?= ${HOSTILE}`;
  const alert = firing(3, { summary, varbinds: { [HOSTILE]: HOSTILE }, runbook: 'javascript:alert(1)' });
  await channelFor(settings).send(notice([alert]));
  const [{ to, mail }] = mails;
  expect(to).toEqual(['noc@example.org']);
  expect(mail.headers.has('bcc')).toBe(false);
  expect(mail.subject).toMatch(/^\P{Cc}+a=0D=0Ab\P{Cc}+$/u);
  expect(mail.html).toContain('&lt;b&gt;&#34;q&#34;&lt;/b&gt;');
  expect(mail.html).not.toMatch(/<b>|<at>|href="javascript/);
});

describe('TLS', () => {
  const files = () => ({ 'ca.pem': certificate().cert });

  it('logs in over STARTTLS, trusting a private authority', async () => {
    const { mails, settings } = await mailbox({ ...certificate(), authOptional: false });
    await channelFor({ ...settings, ...LOGIN, ca: 'ca.pem' }, files()).send(notice([firing(1)]));
    expect(mails).toMatchObject([{ secure: true, user: 'noc' }]);
  });

  it('logs in over TLS, with the login in the URL', async () => {
    const { mails, settings, port } = await mailbox({ ...certificate(), secure: true });
    const url = `smtps://noc:${encodeURIComponent(LOGIN.password)}@127.0.0.1:${port}`;
    await channelFor({ ...settings, url, ca: 'ca.pem' }, files()).send(notice([firing(1)]));
    expect(mails).toMatchObject([{ secure: true, user: 'noc' }]);
  });

  it.each([
    ['has an unknown certificate', () => certificate(), /set "ca"/],
    ['offers no STARTTLS', () => ({ disabledCommands: ['STARTTLS'], allowInsecureAuth: true }), /STARTTLS/],
  ])('when required, sends nothing to a server that %s', async (_, options, cause) => {
    const { mails, settings } = await mailbox(options());
    const { error } = await channelFor({ ...settings, ...LOGIN, starttls: 'required' }).send(notice([firing(1)]));
    expect(error).toMatch(cause);
    expect(mails).toEqual([]);
  });
});

it('takes a wrong password for permanent, and does not repeat it', async () => {
  const { settings } = await mailbox(certificate());
  const outcome = await channelFor({ ...settings, user: 'noc', password: 'hunter2' }).send(notice([firing(1)]));
  expect(outcome).toMatchObject({ permanent: true, error: 'Invalid login: 535 Wrong password [hidden]' });
});

it('tries again for the recipient that was deferred, and for no other', async () => {
  const { mails, settings, refusals } = await mailbox({ disabledCommands: ['STARTTLS'] });
  refusals.set('b@example.org', 451);
  const rig = new Rig(channelsFor({ ...settings, to: 'a@example.org, b@example.org' }));
  rig.give(notice([firing(1)]));
  await rig.run();
  rig.restart();
  await rig.run(MINUTE);
  expect(mails.map(({ to }) => to)).toEqual([['a@example.org'], ['b@example.org']]);
});

it.each([
  [421, { retried: 1, sent: 1 }],
  [550, { dead: 1 }],
])('acts on a reply of %i', async (code, counts) => {
  const { settings, refusals } = await mailbox({ disabledCommands: ['STARTTLS'] });
  refusals.set('noc@example.org', code);
  const rig = new Rig(channelsFor(settings));
  rig.give(notice([firing(1)]));
  await rig.run(MINUTE);
  expect(rig.counts).toEqual(counts);
});

it('hangs up on a server that says nothing', async () => {
  let closed = false;
  const port = await listening(
    createServer((socket) =>
      socket.resume().on('close', () => {
        closed = true;
      }),
    ),
  );
  const channel = channelFor({ type: 'email', url: `smtp://127.0.0.1:${port}`, from: 'a@b.test', to: 'c@d.test' });
  const abort = new AbortController();
  await channel.transport.prepare?.();
  const sending = channel.send(notice([firing(1)]), {}, abort);
  setTimeout(() => abort.abort(new Error('time is up')), 200);
  expect(await sending).toMatchObject({ error: 'time is up' });
  await until('the connection to close', () => closed);
});
