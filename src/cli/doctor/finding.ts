import { type Endpoint, formatEndpoint, isLoopback } from '../../core/endpoint.ts';

const TRAP_PORT = 162;

export interface Finding {
  check:
    | 'configuration'
    | 'mibs'
    | 'receiver'
    | 'port'
    | 'buffer'
    | 'data'
    | 'redis'
    | 'traffic'
    | 'rejects'
    | 'polls'
    | 'alerts';
  /** `fail`: it keeps traps from showing now. `warn`: it may. */
  result: 'ok' | 'warn' | 'fail';
  detail: string;
  remedy?: string | undefined;
}

/** Whether devices, which are on other hosts and send to port 162 unless told otherwise, can reach these sockets. */
export function reachFindings(endpoints: Endpoint[]): Finding[] {
  const where = endpoints.map(formatEndpoint).join(', ');
  if (endpoints.length === 0) return [{ check: 'port', result: 'fail', detail: 'there is no UDP socket' }];
  if (endpoints.every(({ host }) => isLoopback(host))) {
    const detail = `UDP ${where} takes traps from this host only`;
    return [{ check: 'port', result: 'warn', detail, remedy: 'For devices, set listen: ["0.0.0.0:162"].' }];
  }
  if (endpoints.some(({ port }) => port === TRAP_PORT))
    return [{ check: 'port', result: 'ok', detail: `UDP ${where}` }];
  const remedy = 'Set that port on the devices, or listen on 162.';
  return [
    { check: 'port', result: 'warn', detail: `UDP ${where} is not on 162, where devices send by default`, remedy },
  ];
}

export function bufferFinding(address: string, asked: number, got: number): Finding {
  const kib = (bytes: number): string => `${Math.round(bytes / 1024)} KiB`;
  if (got >= asked) return { check: 'buffer', result: 'ok', detail: `${address} gets ${kib(got)}` };
  const setting = process.platform === 'linux' ? 'net.core.rmem_max' : 'kern.ipc.maxsockbuf';
  return {
    check: 'buffer',
    result: 'warn',
    detail: `${address} gets ${kib(got)} of the ${kib(asked)} that it asks for, which a burst can overflow`,
    remedy: `As root, run "sysctl -w ${setting}=${asked}", then start the receiver again.`,
  };
}
