import { isIP } from 'node:net';

export interface Endpoint {
  host: string;
  port: number;
}

/** Reads `host:port` or `[v6]:port`, and a bare host where there is a default port. Null for anything else. */
export function parseEndpoint(text: string, defaultPort?: number): Endpoint | null {
  if (isIP(text) === 6) return defaultPort === undefined ? null : { host: text, port: defaultPort };
  const [, bracketed, plain, digits] = /^(?:\[([^\]]+)\]|([\w.-]+))(?::(\d{1,5}))?$/.exec(text) ?? [];
  const host = bracketed ?? plain;
  const port = digits === undefined ? defaultPort : Number(digits);
  if (host === undefined || port === undefined || port > 65_535) return null;
  if (bracketed !== undefined && isIP(bracketed) !== 6) return null;
  return /^[\d.]+$/.test(host) && isIP(host) !== 4 ? null : { host, port };
}

export function formatEndpoint({ host, port }: Endpoint): string {
  return host.includes(':') ? `[${host}]:${port}` : `${host}:${port}`;
}

export function isLoopback(host: string): boolean {
  return host === 'localhost' || host === '::1' || (isIP(host) === 4 && host.startsWith('127.'));
}

/** Where a client on this host reaches a socket that is bound to `endpoint`. */
export function reachable({ host, port }: Endpoint): Endpoint {
  if (host === '0.0.0.0') return { host: '127.0.0.1', port };
  return { host: host === '::' ? '::1' : host, port };
}

/** Where a client on this host reaches the HTTP server. */
export function localUrl({ listen, tls }: { listen: Endpoint; tls?: unknown }): string {
  return `${tls ? 'https' : 'http'}://${formatEndpoint(reachable(listen))}`;
}
