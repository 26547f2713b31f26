import { once } from 'node:events';
import { connect, isIP, type Socket } from 'node:net';
import { hostname } from 'node:os';
import type { SendMailOptions, SMTPSentMessageInfo } from 'nodemailer';
import { MINUTE } from '../core/duration.ts';
import type { Endpoint } from '../core/endpoint.ts';
import { errorCode, errorMessage } from '../core/problem.ts';
import { DeliveryError, type ExtendTimeout } from './channel.ts';
import type { AccessTokens } from './oauth.ts';
import { tunnel } from './proxy.ts';
import { redactor } from './secrets.ts';
import type { TlsOptions } from './tls.ts';

/** RFC 5321, 4.5.3.2.6. The server may have the mail by now, so giving up early would send it twice. */
const FINAL_DOT_WAIT = 10 * MINUTE;
/** nodemailer's own limits are set beyond the channel's, which name their cause. */
const LONGER_THAN_ANY_WAIT = FINAL_DOT_WAIT + MINUTE;

export interface MailServer extends Endpoint {
  /** TLS from the first byte. */
  secure: boolean;
  starttls: 'required' | 'optional' | 'off';
  tls: TlsOptions;
  proxy: string | undefined;
  helo: string | undefined;
  user: string;
  password: string;
  tokens: AccessTokens | undefined;
}

interface Attempt {
  mail: SendMailOptions;
  signal: AbortSignal;
  extendTimeout: ExtendTimeout;
}

/** The server refused the login or could not start TLS, so it has none of the mail. */
class SetupError extends DeliveryError {
  readonly step: 'login' | 'tls';

  constructor(step: 'login' | 'tls', message: string, permanent: boolean) {
    super(message, { permanent });
    this.step = step;
  }
}

export function isPermanent(error: unknown): boolean {
  return error instanceof Error && 'permanent' in error && error.permanent === true;
}

/** RFC 5321, 4.1.4: the host's full name, or else the address that it connects from. */
function greetingName({ localAddress = '127.0.0.1' }: Socket): string {
  const name = hostname();
  if (name.includes('.') && !isIP(name)) return name;
  return isIP(localAddress) === 6 ? `[IPv6:${localAddress.replace(/%.*/, '')}]` : `[${localAddress}]`;
}

/** The connection is ours so that a time-out can end the send. */
async function open({ host, port, proxy, tls }: MailServer, signal: AbortSignal): Promise<Socket> {
  const socket = proxy ? await tunnel(proxy, { host, port }, tls, signal) : connect({ host, port });
  signal.addEventListener('abort', () => socket.destroy(), { once: true });
  socket.on('error', () => {});
  if (socket.connecting) await once(socket, 'connect', { signal });
  return socket;
}

async function session(server: MailServer, attempt: Attempt, accessToken?: string): Promise<SMTPSentMessageInfo> {
  const { createTransport } = await import('nodemailer');
  const { host, port, secure, starttls, user, password } = server;
  attempt.signal.throwIfAborted();
  const connection = await open(server, attempt.signal);
  const login = accessToken ? { type: 'OAuth2' as const, user, accessToken } : { user, pass: password };
  const transport = createTransport({
    host,
    port,
    secure,
    connection,
    name: server.helo ?? greetingName(connection),
    auth: user ? login : undefined,
    requireTLS: starttls === 'required',
    ignoreTLS: starttls === 'off',
    // Where plain text would do, an unchecked certificate is still the better of the two (RFC 7435).
    tls: { ...server.tls, rejectUnauthorized: secure || starttls === 'required' },
    greetingTimeout: LONGER_THAN_ANY_WAIT,
    socketTimeout: LONGER_THAN_ANY_WAIT,
    disableFileAccess: true,
    disableUrlAccess: true,
  });
  let handedOver = false;
  transport.use('stream', ({ message }, done) => {
    // The text is read once the server has asked for it, and the final dot follows its end.
    message.processFunc((stream) =>
      stream.once('end', () => {
        handedOver = true;
        attempt.extendTimeout(FINAL_DOT_WAIT);
      }),
    );
    done();
  });
  try {
    return await transport.sendMail(attempt.mail);
  } catch (error) {
    connection.destroy();
    const code = errorCode(error);
    const cause = redactor({ token: accessToken })(errorMessage(error));
    const brokeTls = code === 'ETLS' || (code === 'ESOCKET' && !handedOver && /SSL routines|TLS/.test(cause));
    if (code === 'EAUTH' || brokeTls) throw new SetupError(brokeTls ? 'tls' : 'login', cause, isPermanent(error));
    throw isPermanent(error) ? new DeliveryError(cause, { permanent: true }) : error;
  }
}

async function loggedIn(server: MailServer, attempt: Attempt): Promise<SMTPSentMessageInfo> {
  const { tokens } = server;
  if (tokens?.kept) {
    try {
      return await session(server, attempt, tokens.kept);
    } catch (error) {
      // A token can be revoked before its time.
      if (!(error instanceof SetupError && error.step === 'login')) throw error;
    }
  }
  return session(server, attempt, await tokens?.renew(attempt.signal));
}

export async function sendMail(server: MailServer, attempt: Attempt): Promise<SMTPSentMessageInfo> {
  try {
    return await loggedIn(server, attempt);
  } catch (error) {
    const mayBePlain = server.starttls === 'optional' && !server.secure;
    if (!(mayBePlain && error instanceof SetupError && error.step === 'tls')) throw error;
    return loggedIn({ ...server, starttls: 'off' }, attempt);
  }
}
