import { once } from 'node:events';
import { request as plainRequest } from 'node:http';
import { request as tlsRequest } from 'node:https';
import { BlockList, isIP, type Socket } from 'node:net';
import { type Endpoint, formatEndpoint, isLoopback } from '../core/endpoint.ts';
import { basicCredentials } from './secrets.ts';
import type { TlsOptions } from './tls.ts';

export function hostOf(url: URL): string {
  return url.hostname.replace(/^\[|\]$/g, '');
}

function variable(name: string): string | undefined {
  return process.env[name] ?? process.env[name.toUpperCase()];
}

function isWithin(host: string, network: string, length: string | undefined): boolean {
  const family = isIP(network);
  const width = family === 6 ? 128 : 32;
  const bits = Number(length ?? width);
  if (isIP(host) !== family || !Number.isInteger(bits) || bits < 0 || bits > width) return false;
  const type = family === 6 ? 'ipv6' : 'ipv4';
  const subnet = new BlockList();
  subnet.addSubnet(network, bits, type);
  return subnet.check(host, type);
}

/** One entry of NO_PROXY: `*`, a domain with all under it, an address or a subnet, and perhaps a port. */
function isExempt({ host, port }: Endpoint, entry: string): boolean {
  const [, place = entry, onlyPort] = /^([^:]+|\[.*\]):(\d+)$/.exec(entry) ?? [];
  if (onlyPort !== undefined && Number(onlyPort) !== port) return false;
  const [name = '', length] = place.replace(/[[\]]/g, '').split('/');
  if (isIP(name)) return isWithin(host, name, length);
  const domain = name.replace(/^\*?\.|\.$/g, '').toLowerCase();
  return name === '*' || `.${host.replace(/\.$/, '')}`.endsWith(`.${domain}`);
}

/** The proxy that the environment gives for a URL. As for curl, `proxy:3128` with no scheme will do. */
export function proxyFromEnvironment(url: URL): string | undefined {
  const isSecure = url.protocol === 'https:';
  const server = { host: hostOf(url), port: Number(url.port) || (isSecure ? 443 : 80) };
  const exemptions = variable('no_proxy')?.match(/[^\s,]+/g) ?? [];
  if (isLoopback(server.host) || exemptions.some((entry) => isExempt(server, entry))) return undefined;
  const proxy = (isSecure && variable('https_proxy')) || variable('http_proxy');
  if (!proxy) return undefined;
  return proxy.includes('://') ? proxy : `http://${proxy}`;
}

/** A TCP connection to `server` through an HTTP proxy. */
export async function tunnel(
  proxy: string,
  server: Endpoint,
  { ca }: TlsOptions,
  signal: AbortSignal,
): Promise<Socket> {
  const url = new URL(proxy);
  const target = formatEndpoint(server);
  const host = hostOf(url);
  const login = url.username && { 'proxy-authorization': `Basic ${basicCredentials(url)}` };
  const request = (url.protocol === 'https:' ? tlsRequest : plainRequest)({
    host,
    port: url.port,
    // Left out, it would be taken from the Host header, which names the server behind the proxy.
    servername: isIP(host) ? '' : host,
    method: 'CONNECT',
    path: target,
    headers: { host: target, ...login },
    agent: false,
    ca,
    signal,
  });
  const [{ statusCode }, socket, head] = await once(request.end(), 'connect');
  if (statusCode >= 300) {
    socket.destroy();
    throw new Error(`the proxy refused a tunnel to ${target} with HTTP ${statusCode}`);
  }
  // A server that speaks first can have done so already.
  socket.unshift(head);
  return socket;
}
