import { simpleParser } from 'mailparser';
import { SMTPServer } from 'smtp-server';
import { listening } from './support.ts';

/** A real SMTP server. `refusals` holds reply codes by recipient, each used once. */
export async function mailbox(options: object = {}) {
  const mails: {
    to: string[];
    secure: boolean;
    user?: string;
    helo: string;
    mail: Awaited<ReturnType<typeof simpleParser>>;
  }[] = [];
  const refusals = new Map<string, number>();
  const server = new SMTPServer({
    authOptional: true,
    disableReverseLookup: true,
    logger: false,
    onAuth({ username, password }, _, done) {
      if (password === 'p@ss/word') done(null, { user: username });
      else done(new Error(`Wrong password ${password}`));
    },
    onRcptTo({ address }, _, done) {
      const responseCode = refusals.get(address);
      refusals.delete(address);
      done(responseCode && Object.assign(new Error('Not now'), { responseCode }));
    },
    async onData(stream, { envelope, secure, user, hostNameAppearsAs: helo }, done) {
      const mail = await simpleParser(stream);
      mails.push({ to: envelope.rcptTo.map(({ address }) => address), secure, user, helo, mail });
      done();
    },
    ...options,
  });
  server.on('error', () => {});
  const port = await listening(server.server);
  const settings = {
    type: 'email',
    url: `smtp://127.0.0.1:${port}`,
    from: 'trapline@example.org',
    to: ['noc@example.org'],
  };
  return { mails, refusals, port, settings };
}
