import { shortHash } from '../../core/short-hash.ts';
import { Subnets } from '../../snmp/address.ts';
import type { SnmpVersion } from '../../snmp/trap.ts';
import { Keyring } from '../../snmp/usm/keys.ts';
import type { PollEntry } from './settings.ts';

/** One way to ask a device. */
export interface Access {
  settings: PollEntry;
  version: SnmpVersion;
  keyring: Keyring | undefined;
  /** Shows that the credentials have been edited. It is stored, so it is too short to give them away. */
  fingerprint: string;
}

/** Makes a function that gives the ways to ask an address: those of the narrowest `sources` that hold it, in order. */
export function accessFinder(entries: readonly PollEntry[]): (address: string) => Access[] {
  const scopes = entries.flatMap((settings) => {
    const accesses = accessesOf(settings);
    if (!settings.sources) return [{ accesses, length: -1, subnet: undefined as Subnets | undefined }];
    return settings.sources.map((source) => ({
      accesses,
      length: Number(source.split('/')[1] ?? (source.includes(':') ? 128 : 32)),
      subnet: new Subnets([source]),
    }));
  });
  return (address) => {
    const holding = scopes.filter(({ subnet }) => subnet?.has(address) ?? true);
    const longest = Math.max(...holding.map(({ length }) => length));
    return holding.flatMap(({ length, accesses }) => (length === longest ? accesses : []));
  };
}

function accessesOf(settings: PollEntry): Access[] {
  const { community, user, port } = settings;
  const versions: SnmpVersion[] = settings.version ? [settings.version] : user ? ['3'] : ['2c', '1'];
  const secret = shortHash([community, user, port]).slice(0, 3);
  const keyring = user && new Keyring(user);
  return versions.map((version) => ({ settings, version, keyring, fingerprint: `${version}:${secret}` }));
}
