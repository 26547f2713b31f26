import { once } from 'node:events';
import { connect } from 'node:net';
import type { SMTPTransportOptions } from 'nodemailer';
import { z } from 'zod';
import { type Endpoint, isLoopback } from '../../core/endpoint.ts';
import { listOf, oneOf, text } from '../../core/input/fields.ts';
import { printable } from '../../core/printable.ts';
import { errorMessage } from '../../core/problem.ts';
import { channelType, DeliveryError, type Message } from '../channel.ts';
import { caField, commonFields, secretUrl } from '../channel-fields.ts';
import { clip } from '../cut.ts';
import { hostOf, trusting } from '../http.ts';
import { percentDecoded } from '../secrets.ts';
import { HTML, PLAIN, ZERO_WIDTH_SPACE } from '../style.ts';

const MAILBOX = /^(?:[^<>\r\n]*<[^\s<>@,;]+@[^\s<>@,;]+>|[^\s<>@,;]+@[^\s<>@,;]+)$/;

const mailbox = text
  .transform((value) => value.trim())
  .refine((value) => MAILBOX.test(value), { error: 'expected an address such as noc@example.org' });

const mailboxes = z.preprocess(
  (value) => (typeof value === 'string' && !MAILBOX.test(value) ? value.split(/[,;]/) : value),
  listOf(mailbox).refine((list) => list.length > 0, { error: 'give at least one address' }),
);

const settings = z.strictObject({
  type: z.literal('email'),
  url: secretUrl(['smtp', 'smtps'], 'smtp://host:587 or smtps://host:465').describe('The mail server'),
  from: mailbox.describe('The sender'),
  to: mailboxes.describe('The recipients'),
  user: text.optional().describe('The login, where it is not in the URL'),
  password: text.optional().describe('The password, where it is not in the URL'),
  starttls: oneOf(['required', 'optional', 'off'])
    .optional()
    .describe('required checks the certificate, and is the default with ca or with a login on another host'),
  ca: caField,
  ...commonFields,
});

function serverOptions(
  { url, user, password, starttls, timeout }: z.output<typeof settings>,
  ca: string | undefined,
): SMTPTransportOptions & Endpoint {
  const server = new URL(url);
  const host = hostOf(server);
  const secure = server.protocol === 'smtps:' || server.port === '465';
  const auth = { user: user ?? percentDecoded(server.username), pass: password ?? percentDecoded(server.password) };
  const mode = starttls ?? (ca !== undefined || (auth.user && !isLoopback(host)) ? 'required' : 'optional');
  return {
    host,
    port: Number(server.port) || (secure ? 465 : 25),
    secure,
    auth: auth.user ? auth : undefined,
    requireTLS: mode === 'required',
    ignoreTLS: mode === 'off',
    // Where plain text would do, an unchecked certificate is still the better of the two (RFC 7435).
    tls: { ...trusting(ca), rejectUnauthorized: secure || mode === 'required' },
    greetingTimeout: timeout,
    disableFileAccess: true,
    disableUrlAccess: true,
  };
}

function addressOf(box: string): string {
  return /<(.+)>$/.exec(box)?.[1] ?? box;
}

/** A mail reader would decode `=?…?=` in a subject, line breaks and all. */
function subjectOf(message: Message): string {
  const subject = printable(message.render({ template: 'email-subject' }));
  return clip(subject, 200).replaceAll('=?', `=${ZERO_WIDTH_SPACE}?`);
}

function isPermanent(error: unknown): boolean {
  return error instanceof Error && 'permanent' in error && error.permanent === true;
}

export const email = channelType({
  settings,
  audience: 'people',
  create: (mail, { ca }) => ({
    style: PLAIN,
    preview: (message) => `Subject: ${subjectOf(message)}\n\n${message.render()}`,
    prepare: () => import('nodemailer'),
    async send(message, signal) {
      const { createTransport } = await import('nodemailer');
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
      // The connection is ours so that a time-out can end the send.
      const server = serverOptions(mail, ca);
      const connection = connect({ host: server.host, port: server.port, signal }).on('error', () => {});
      await once(connection, 'connect');
      const { rejected, rejectedErrors = [] } = await createTransport({ ...server, connection })
        .sendMail(content)
        .catch((error) => {
          throw isPermanent(error) ? new DeliveryError(errorMessage(error), { permanent: true }) : error;
        });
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
  }),
});
