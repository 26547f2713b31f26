import { isIPv6 } from 'node:net';
import type { Session, VarBind } from 'snmp-native';
import type { EnrichSettings } from '../../snmp/settings.ts';
import { OCTET_STRING } from '../../snmp/tags.ts';

const SYS_NAME = [1, 3, 6, 1, 2, 1, 1, 5, 0];
export const IF_NAME = [1, 3, 6, 1, 2, 1, 31, 1, 1, 1, 1];
export const IF_ALIAS = [1, 3, 6, 1, 2, 1, 31, 1, 1, 1, 18];

export const MAX_INTERFACES = 10_000;
/** Of a DisplayString. */
const MAX_LENGTH = 255;

/** What a device calls itself and its interfaces, in hex: the device's encoding is applied later. */
export interface Names {
  sysName: string | undefined;
  ifName: Map<number, string>;
  ifAlias: Map<number, string>;
}

/** Reads a device's names with SNMPv2c, one request at a time. Rejects for a silent device, and on `signal`. */
export async function pollNames(host: string, settings: EnrichSettings, signal: AbortSignal): Promise<Names> {
  const { Session } = await import('snmp-native');
  signal.throwIfAborted();
  const { port, community, timeout } = settings;
  const family = isIPv6(host) ? 'udp6' : 'udp4';
  const session = new Session({ host, port, community, family, timeouts: [timeout, timeout] });
  // It raises this for any datagram that it cannot parse. The request then times out, which says enough.
  session.on('error', () => {});
  let open = true;
  const close = (): void => {
    if (open) session.close();
    open = false;
  };
  // Closing fails the request, which would wait for ever on a socket that could not be bound.
  session.socket?.on('error', close);
  signal.addEventListener('abort', close);
  try {
    const sysName = stringIn(await ask(session, 'get', SYS_NAME));
    return { sysName, ifName: await walk(session, IF_NAME, signal), ifAlias: await walk(session, IF_ALIAS, signal) };
  } finally {
    signal.removeEventListener('abort', close);
    close();
  }
}

/** Not the library's own walk, which has no end if the agent has none. */
async function walk(session: Session, column: number[], signal: AbortSignal): Promise<Map<number, string>> {
  const values = new Map<number, string>();
  let last = -1;
  for (let row = 0; row < MAX_INTERFACES; row++) {
    signal.throwIfAborted();
    const next = await ask(session, 'getNext', last < 0 ? column : [...column, last]);
    const index = next?.oid[column.length] ?? -1;
    if (index <= last || index >= 2 ** 32 || column.some((arc, at) => next?.oid[at] !== arc)) break;
    const value = stringIn(next);
    if (value) values.set(index, value);
    last = index;
  }
  return values;
}

function ask(session: Session, method: 'get' | 'getNext', oid: number[]): Promise<VarBind | undefined> {
  return new Promise((resolve, reject) => {
    session[method]({ oid }, (error, varbinds) => (error ? reject(error) : resolve(varbinds?.[0])));
  });
}

function stringIn(varbind: VarBind | undefined): string | undefined {
  return varbind?.type === OCTET_STRING ? varbind.valueRaw.toString('hex', 0, MAX_LENGTH) : undefined;
}
