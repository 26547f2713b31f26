import { type Endpoint, formatEndpoint } from './endpoint.ts';
import { errorCode, errorMessage, InputError } from './problem.ts';

/** Why a socket could not be opened, with the remedy. */
export function bindError(error: unknown, endpoint: Endpoint, protocol: 'UDP' | 'HTTP'): InputError {
  const setting = protocol === 'UDP' ? '"listen"' : '"http.listen"';
  const usual = protocol === 'UDP' ? ' (snmptrapd, or another Trapline?)' : '';
  const finder = `ss -${protocol === 'UDP' ? 'u' : 't'}lpn 'sport = :${endpoint.port}'`;
  const remedies: Record<string, string> = {
    EADDRINUSE: `the port is already in use${usual}. See what has it with \`${finder}\` and stop that, or set another port in ${setting}`,
    EACCES: `permission denied: ports below 1024 need CAP_NET_BIND_SERVICE. Use the systemd unit in docs/operations.md, which grants it, or set a port from 1024 up in ${setting}`,
    EADDRNOTAVAIL: `this host has no such address. Set one of its own, or 0.0.0.0, in ${setting}`,
    EAFNOSUPPORT: `IPv6 is switched off on this host. Take the address out of ${setting}`,
    ENOTFOUND: `that host name is unknown. Set an address in ${setting}`,
  };
  const cause = remedies[errorCode(error) ?? ''] ?? errorMessage(error);
  return new InputError(`cannot listen for ${protocol} on ${formatEndpoint(endpoint)}: ${cause}`);
}
