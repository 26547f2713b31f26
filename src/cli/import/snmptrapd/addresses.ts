import { isIP } from 'node:net';
import ipaddr from 'ipaddr.js';
import { type Endpoint, parseEndpoint } from '../../../core/endpoint.ts';
import { LeftOut } from '../conversion.ts';

const TRAP_PORT = 162;
const UDP = /^udp(?<six>6|v6|ipv6)?:/i;
const OTHER_TRANSPORT = /^(?:\/|(?:tcp\w*|unix|ssh|d?tls\w*|ipx|aal5pvc|pvc|alias):)/i;

/** A Net-SNMP transport address, such as `udp6:162`. `hosts` stand in where it names none. */
export function endpointOf(written: string, hosts: { ipv4: string; ipv6: string }): Endpoint {
  if (OTHER_TRANSPORT.test(written)) throw new LeftOut('Trapline speaks SNMP over UDP only');
  const host = UDP.exec(written)?.groups?.six ? `[${hosts.ipv6}]` : hosts.ipv4;
  const address = written.replace(UDP, '');
  const [portOnly, port = TRAP_PORT] = /^(?::?(\d+))?$/.exec(address) ?? [];
  const endpoint = parseEndpoint(portOnly === undefined ? address : `${host}:${port}`, TRAP_PORT);
  if (!endpoint?.port) throw new LeftOut('expected an address such as udp:192.0.2.1:162');
  return endpoint;
}

/** The SOURCE of an access line as subnets; undefined for any sender. */
export function sourcesOf(written = 'default'): string[] | undefined {
  if (written.toLowerCase() === 'default') return undefined;
  if (written.toLowerCase() === 'localhost') return ['127.0.0.1', '::1'];
  if (written.startsWith('!')) throw new LeftOut('a community has a list of senders to allow, and none to deny');
  const [, address = '', mask] = /^\[?([^/%\]]*)\]?(?:\/(.+))?$/.exec(written) ?? [];
  const family = isIP(address);
  if (family === 0) throw new LeftOut('its source must be an address or a subnet, not a host name');
  if (mask === undefined) return [address];
  const bits =
    isIP(mask) === 4 ? ipaddr.IPv4.parse(mask).prefixLengthFromSubnetMask() : Number(/^\d+$/.exec(mask)?.[0]);
  if (bits === null || !(bits <= (family === 4 ? 32 : 128))) throw new LeftOut('the mask of its source is not valid');
  return [`${address}/${bits}`];
}
