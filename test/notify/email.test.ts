import { createServer as createHttpServer } from 'node:http';
import { connect, createServer } from 'node:net';
import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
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

it('waits past its time-out for the answer to the final dot, and for no other', async () => {
  const slowly = (done: () => void) => sleep(2500).then(() => done());
  const plain = { disabledCommands: ['STARTTLS'] };
  const atDot = await mailbox({ ...plain, onData: (stream, _, done) => text(stream).then(() => slowly(done)) });
  const atRecipient = await mailbox({ ...plain, onRcptTo: (_, __, done) => slowly(done) });
  const channels = [atDot, atRecipient].map(({ settings }) => channelFor({ ...settings, timeout: '2s' }));
  await channels[0].prepare();
  const outcomes = await Promise.all(channels.map((channel) => channel.send(notice([firing(1)]))));
  expect(outcomes.map(({ error }) => error)).toEqual([undefined, 'no answer in 2s']);
});

it('greets with the name that is set', async () => {
  const { mails, settings } = await mailbox(certificate());
  await channelFor({ ...settings, helo: 'trapline.example.org' }).send(notice([firing(1)]));
  expect(mails).toMatchObject([{ helo: 'trapline.example.org' }]);
});

describe.each([
  ['answers STARTTLS with 454', '454 TLS not available\r\n'],
  ['breaks the handshake', '220 Go ahead\r\n'],
])('a server that %s', (_, answer) => {
  async function withBrokenTls() {
    const box = await mailbox({ ...certificate(), allowInsecureAuth: true });
    const front = createServer((client) => {
      const server = connect(box.port, '127.0.0.1').on('error', () => {});
      server.pipe(client.on('error', () => {}));
      client.on('data', (data) => {
        if (data.toString() === 'STARTTLS\r\n') client.write(answer);
        else if (data[0] === 0x16) client.end('not TLS at all\r\n');
        else server.write(data);
      });
    });
    return {
      mails: box.mails,
      settings: { ...box.settings, ...LOGIN, url: `smtp://127.0.0.1:${await listening(front)}` },
    };
  }

  it('gets plain text where TLS is optional', async () => {
    const { mails, settings } = await withBrokenTls();
    expect((await channelFor({ ...settings, starttls: 'optional' }).send(notice([firing(1)]))).error).toBeUndefined();
    expect(mails).toMatchObject([{ secure: false, user: 'noc' }]);
  });

  it('gets nothing where TLS is required', async () => {
    const { mails, settings } = await withBrokenTls();
    expect((await channelFor({ ...settings, starttls: 'required' }).send(notice([firing(1)]))).error).toMatch(/TLS/);
    expect(mails).toEqual([]);
  });
});

it('goes through a proxy, and says so where the proxy refuses', async () => {
  const { mails, settings, port } = await mailbox(certificate());
  const proxy = createHttpServer().on('connect', ({ url, headers }, client) => {
    client.on('error', () => {});
    if (url !== `127.0.0.1:${port}` || headers['proxy-authorization'] !== `Basic ${btoa('me:pw')}`)
      return client.end('HTTP/1.1 407 Log in\r\n\r\n');
    const server = connect(port, '127.0.0.1').on('error', () => {});
    server.once('data', (greeting) => {
      client.write(`HTTP/1.1 200 OK\r\n\r\n${greeting}`);
      client.pipe(server).pipe(client);
    });
  });
  const address = `127.0.0.1:${await listening(proxy)}`;
  const send = (url: string) => channelFor({ ...settings, proxy: url }).send(notice([firing(1)]));
  expect((await send(`http://${address}`)).error).toMatch(/proxy refused a tunnel.*407/);
  expect((await send(`http://me:pw@${address}`)).error).toBeUndefined();
  expect(mails).toMatchObject([{ secure: true }]);
});

describe('OAuth 2', () => {
  /** A token endpoint as RFC 6749 has it, which replaces the refresh token at each use, and a server that takes its tokens. */
  async function provider(grant: object, lifetime = 3600) {
    const forms: Record<string, string>[] = [];
    const valid = new Set<string>();
    const endpoint = createHttpServer(async (request, response) => {
      const form = Object.fromEntries(new URLSearchParams(await text(request)));
      const isForm = request.headers['content-type'] === 'application/x-www-form-urlencoded';
      const isGranted = form.grant_type === 'client_credentials' || form.refresh_token === `refresh-${forms.length}`;
      if (!isForm || form.client_secret !== 's3cret+/' || !isGranted)
        return response.writeHead(400).end(JSON.stringify({ error: 'invalid_grant', got: form }));
      const count = forms.push(form);
      valid.add(`access-${count}`);
      response.end(
        JSON.stringify({ access_token: `access-${count}`, expires_in: lifetime, refresh_token: `refresh-${count}` }),
      );
    });
    const { mails, settings } = await mailbox({
      ...certificate(),
      authOptional: false,
      authMethods: ['XOAUTH2'],
      onAuth: ({ username, accessToken }, _, done) =>
        done(null, valid.has(accessToken) ? { user: username } : { data: { status: '401', schemes: 'bearer' } }),
    });
    const tokenUrl = `http://127.0.0.1:${await listening(endpoint)}/token`;
    const channel = channelFor({
      ...settings,
      oauth2: { tokenUrl, clientId: 'app', clientSecret: 's3cret+/', ...grant },
    });
    return { forms, valid, mails, send: () => channel.send(notice([firing(1)])) };
  }

  it('logs in as an application, keeps the token, and gets another when that is revoked', async () => {
    const { forms, valid, mails, send } = await provider({ scope: 'mail' });
    await send();
    await send();
    expect(forms).toEqual([
      { grant_type: 'client_credentials', client_id: 'app', client_secret: 's3cret+/', scope: 'mail' },
    ]);
    valid.clear();
    expect((await send()).error).toBeUndefined();
    expect(mails.map(({ user }) => user)).toEqual(Array(3).fill('trapline@example.org'));
  });

  it('refreshes a token that is about to end, with the newest refresh token', async () => {
    const { forms, mails, send } = await provider({ refreshToken: 'refresh-0' }, 30);
    await send();
    await send();
    expect(forms.map((form) => form.refresh_token)).toEqual(['refresh-0', 'refresh-1']);
    expect(mails).toHaveLength(2);
  });

  it('names a refused grant, and repeats no secret', async () => {
    const { error } = await (await provider({ refreshToken: 'stale-token' })).send();
    expect(error).toMatch(/tokenUrl gave no token: HTTP 400.*invalid_grant/);
    expect(error).not.toMatch(/stale-token|s3cret/);
  });
});
