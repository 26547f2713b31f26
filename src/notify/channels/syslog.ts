import { createSocket } from 'node:dgram';
import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { connect, isIP } from 'node:net';
import { hostname } from 'node:os';
import { setTimeout as sleep } from 'node:timers/promises';
import { connect as connectTls } from 'node:tls';
import { z } from 'zod';
import type { Endpoint } from '../../core/endpoint.ts';
import { oneOf } from '../../core/input/fields.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import type { Severity } from '../../core/model/severity.ts';
import { printable } from '../../core/printable.ts';
import { settlesWithin } from '../../core/waiting.ts';
import { channelType, type Message } from '../channel.ts';
import { commonFields, secretUrl, tlsFields } from '../channel-fields.ts';
import { clip } from '../cut.ts';
import { hostOf } from '../proxy.ts';
import { PLAIN, type Style } from '../style.ts';

const FACILITIES = [
  'user',
  'daemon',
  'local0',
  'local1',
  'local2',
  'local3',
  'local4',
  'local5',
  'local6',
  'local7',
] as const;
const FACILITY_CODES = [1, 3, 16, 17, 18, 19, 20, 21, 22, 23];
const LEVELS: Record<Severity | 'resolved', number> = {
  critical: 2,
  major: 3,
  minor: 4,
  warning: 4,
  resolved: 5,
  info: 6,
};
/** What RFC 5424 says a receiver should take. */
const MAX_BYTES = 2048;
/** Syslog has no acknowledgement. This is how long a refusal, the only news there can be, has to come back. */
const REFUSAL_WAIT = { udp: 20, tcp: 500 };
/** How long a new session is left idle, on top of twice the time that it took to open. */
const SESSION_WAIT = { tcp: 50, tls: 200 };

function line(alert: DispatchedAlert, message: Message, facility: number): Buffer {
  const { id, rule, device, status, severity, count } = alert;
  const priority = facility * 8 + LEVELS[status === 'resolved' ? status : severity];
  const data = Object.entries({ id, rule, device, status, severity, count })
    .map(([name, value]) => `${name}="${clip(printable(String(value)), 128).replace(/["\\\]]/g, '\\$&')}"`)
    .join(' ');
  const host = hostname().replace(/[^!-~]/g, '') || '-';
  // 32473 is the enterprise number that RFC 5612 sets aside for examples: the project has none of its own.
  const head = `<${priority}>1 ${new Date(message.notice.at).toISOString()} ${host} trapline - ${status} [alert@32473 ${data}] \ufeff`;
  const style: Style = { ...PLAIN, limit: MAX_BYTES - Buffer.byteLength(head), measure: Buffer.byteLength };
  return Buffer.from(head + printable(message.render({ alert, style })));
}

async function sendDatagrams({ host, port }: Endpoint, lines: Buffer[], signal: AbortSignal): Promise<void> {
  const { address, family } = await lookup(host, { order: 'ipv4first' });
  signal.throwIfAborted();
  const socket = createSocket(family === 6 ? 'udp6' : 'udp4');
  await new Promise<void>((resolve, reject) => {
    socket.on('error', reject).connect(port, address);
    socket.on('connect', () => {
      for (const datagram of lines) socket.send(datagram, (error) => error && reject(error));
      setTimeout(resolve, REFUSAL_WAIT.udp);
    });
  }).finally(() => socket.close());
}

async function sendStream(
  server: Endpoint,
  tls: object | undefined,
  lines: Buffer[],
  signal: AbortSignal,
): Promise<void> {
  const servername = isIP(server.host) ? undefined : server.host;
  const openedAt = performance.now();
  const socket = (tls ? connectTls({ ...server, servername, ...tls }) : connect(server)).on('error', () => {});
  try {
    await once(socket, tls ? 'secureConnect' : 'connect', { signal });
    // A receiver judges the sender once the session is open, and hangs up on one that it does not allow. After the
    // lines and their end, that would look like its normal goodbye.
    const idle = SESSION_WAIT[tls ? 'tls' : 'tcp'] + 2 * (performance.now() - openedAt);
    if (await settlesWithin(once(socket.resume(), 'end', { signal }), idle)) {
      const remedy = tls ? 'it may want a client certificate, as "cert" and "key"' : 'it may not allow this host';
      throw socket.errored ?? new Error(`the receiver refused the session; ${remedy}`);
    }
    socket.end(Buffer.concat(lines.flatMap((frame) => [Buffer.from(`${frame.length} `), frame])));
    await once(socket, 'finish', { signal });
    await Promise.race([once(socket, 'close'), sleep(REFUSAL_WAIT.tcp, undefined, { ref: false })]);
  } finally {
    socket.destroy();
  }
}

export const syslog = channelType({
  settings: z.strictObject({
    type: z.literal('syslog'),
    url: secretUrl(['udp', 'tcp', 'tls'], 'udp://host:514, tcp://host:514 or tls://host:6514').describe('The receiver'),
    facility: oneOf(FACILITIES).default('daemon').describe('The syslog facility'),
    ...tlsFields,
    ...commonFields,
  }),
  audience: 'tracker',
  create(settings, context) {
    const url = new URL(settings.url);
    const tls = url.protocol === 'tls:' ? context.tls : undefined;
    const server = { host: hostOf(url), port: Number(url.port) || (tls ? 6514 : 514) };
    const facility = FACILITY_CODES[FACILITIES.indexOf(settings.facility)] ?? 0;
    const isUdp = url.protocol === 'udp:';
    return {
      style: PLAIN,
      // More datagrams at once could overflow the receiver's buffer.
      pageSize: isUdp ? 50 : undefined,
      async send(message, signal) {
        const lines = message.notice.alerts.map((alert) => line(alert, message, facility));
        await (isUdp ? sendDatagrams(server, lines, signal) : sendStream(server, tls, lines, signal));
        return {};
      },
    };
  },
});
