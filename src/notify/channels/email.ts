import { z } from 'zod';
import { MINUTE } from '../../core/duration.ts';
import { isLoopback } from '../../core/endpoint.ts';
import { listOf, oneOf, parsed, text } from '../../core/input/fields.ts';
import { printable } from '../../core/printable.ts';
import { errorMessage } from '../../core/problem.ts';
import { channelType, DeliveryError, type Message } from '../channel.ts';
import { commonFields, httpUrl, secretUrl, tlsFields } from '../channel-fields.ts';
import { clip } from '../cut.ts';
import { AccessTokens, oauthField } from '../oauth.ts';
import { hostOf } from '../proxy.ts';
import { percentDecoded } from '../secrets.ts';
import { isPermanent, type MailServer, sendMail } from '../smtp.ts';
import { HTML, PLAIN, ZERO_WIDTH_SPACE } from '../style.ts';
import type { TlsOptions } from '../tls.ts';

const MAILBOX = /^(?:[^<>\r\n]*<[^\s<>@,;]+@[^\s<>@,;]+>|[^\s<>@,;]+@[^\s<>@,;]+)$/;

const mailbox = text
  .transform((value) => value.trim())
  .refine((value) => MAILBOX.test(value), { error: 'expected an address such as noc@example.org' });

const mailboxes = z.preprocess(
  (value) => (typeof value === 'string' && !MAILBOX.test(value) ? value.split(/[,;]/) : value),
  listOf(mailbox).refine((list) => list.length > 0, { error: 'give at least one address' }),
);

const settings = z
  .strictObject({
    type: z.literal('email'),
    url: secretUrl(['smtp', 'smtps'], 'smtp://host:587 or smtps://host:465').describe('The mail server'),
    from: mailbox.describe('The sender'),
    to: mailboxes.describe('The recipients'),
    user: text.optional().describe('The login, where it is not in the URL'),
    password: text.optional().describe('The password, where it is not in the URL'),
    starttls: oneOf(['required', 'optional', 'off'])
      .optional()
      .describe('required checks the certificate, and is the default with ca, cert or a login on another host'),
    oauth2: oauthField.optional().describe('Log in with OAuth 2 in place of a password'),
    helo: parsed('a host name such as trapline.example.org', (name) =>
      /^([\w.-]+|\[[\w.:]+\])$/.test(name) ? name : null,
    )
      .optional()
      .describe("The name to greet the server with; this host's full name or its address by default"),
    proxy: httpUrl.optional().describe('HTTP proxy that allows a tunnel to the mail server'),
    ...tlsFields,
    ...commonFields,
    timeout: commonFields.timeout.unwrap().default(MINUTE).describe('How long it may take to hand a mail over'),
  })
  .refine(({ oauth2, password }) => !oauth2 || password === undefined, {
    error: 'give a password or oauth2, not both',
    path: ['password'],
  });

function addressOf(box: string): string {
  return /<(.+)>$/.exec(box)?.[1] ?? box;
}

function serverOf(mail: z.output<typeof settings>, tls: TlsOptions): MailServer {
  const { oauth2, proxy, helo } = mail;
  const url = new URL(mail.url);
  const host = hostOf(url);
  const secure = url.protocol === 'smtps:' || url.port === '465';
  const user = mail.user ?? (percentDecoded(url.username) || (oauth2 ? addressOf(mail.from) : ''));
  const needsTls = tls.ca || tls.cert || (user && (proxy || !isLoopback(host)));
  return {
    host,
    port: Number(url.port) || (secure ? 465 : 25),
    secure,
    starttls: mail.starttls ?? (needsTls ? 'required' : 'optional'),
    tls,
    proxy,
    helo,
    user,
    password: mail.password ?? percentDecoded(url.password),
    tokens: oauth2 && new AccessTokens(oauth2, proxy, tls),
  };
}

/** A mail reader would decode `=?…?=` in a subject, line breaks and all. */
function subjectOf(message: Message): string {
  const subject = printable(message.render({ template: 'email-subject' }));
  return clip(subject, 200).replaceAll('=?', `=${ZERO_WIDTH_SPACE}?`);
}

export const email = channelType({
  settings,
  audience: 'people',
  create(mail, { tls }) {
    const server = serverOf(mail, tls);
    return {
      style: PLAIN,
      preview: (message) => `Subject: ${subjectOf(message)}\n\n${message.render()}`,
      prepare: () => import('nodemailer'),
      close: async () => server.tokens?.http.close(),
      async send(message, signal, extendTimeout) {
        const sender = addressOf(mail.from);
        const messageId = `<${message.notice.id}@${sender.split('@')[1]}>`;
        const recipients = message.resume?.split(' ') ?? mail.to.map(addressOf);
        const content = {
          from: mail.from,
          to: mail.to,
          envelope: { from: sender, to: recipients },
          text: message.render(),
          html: message.render({ template: 'email-html', style: HTML }),
          subject: subjectOf(message),
          messageId,
          inReplyTo: message.thread,
          references: message.thread,
          headers: { 'Auto-Submitted': 'auto-generated', 'X-Auto-Response-Suppress': 'All' },
        };
        const { rejected, rejectedErrors = [] } = await sendMail(server, { mail: content, signal, extendTimeout });
        if (rejected.length === 0) return { thread: messageId };
        throw new DeliveryError(
          `the others have it, but not ${rejected.join(', ')}: ${errorMessage(rejectedErrors[0])}`,
          {
            permanent: rejectedErrors.every(isPermanent),
            resume: rejected.join(' '),
            thread: messageId,
          },
        );
      },
    };
  },
});
