import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { AddressInfo, Server } from 'node:net';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { stringify } from 'yaml';
import { loadConfig } from '../../src/config/config.ts';
import type { DispatchedAlert, Notice } from '../../src/core/model/notice.ts';
import { loadChannels } from '../../src/notify/load-channels.ts';
import { scratch } from '../support/scratch.ts';

export const START = Date.parse('2026-01-05T10:00:00Z');

/** Everything that some service or terminal would act on. */
export const HOSTILE =
  '<!channel> @everyone @here <@U1> <users/all> <at>x</at> *b* _i_ `c` [l](http://e.test) <b>"q"</b> & {{id}} ]\\ \r\nBcc: x@e.test \u001b[31m';

export function firing(name: string | number, more: Partial<DispatchedAlert> = {}): DispatchedAlert {
  return {
    id: `a${name}`,
    rule: 'link-down',
    device: 'core-1',
    key: { ifIndex: String(name) },
    status: 'firing',
    severity: 'major',
    summary: `Port ${name} is down`,
    count: 1,
    flapping: false,
    firstSeen: START,
    lastSeen: START,
    labels: {},
    ...more,
  };
}

export function cleared(name: string | number, more: Partial<DispatchedAlert> = {}) {
  return firing(name, { status: 'resolved', resolution: 'cleared', resolvedAt: START + 4000, ...more });
}

export function many<Item>(count: number, make: (at: number) => Item) {
  return Array.from({ length: count }, (_, at) => make(at));
}

let notices = 0;

export function notice(alerts: DispatchedAlert[], more: Partial<Notice> = {}): Notice {
  const group = { id: 'g', labels: {}, firing: 0, closed: false };
  return { id: `n${++notices}`, channel: 'it', at: START, kind: 'update', group, alerts, ...more };
}

export function configFile(config: object, files: Record<string, string | Buffer> = {}) {
  return join(scratch({ ...files, 'trapline.yaml': stringify(config) }), 'trapline.yaml');
}

/** The notifiers of a configuration whose first channel is named `it`. */
export function channelsFor(settings: object, files: Record<string, string | Buffer> = {}, others: object = {}) {
  const templates = Object.keys(files).some((name) => name.startsWith('templates/')) ? ['templates'] : [];
  const config = { templates, channels: { it: { timeZone: 'UTC', ...settings }, ...others } };
  const channels = loadChannels(loadConfig(configFile(config, files)));
  onTestFinished(() => channels.get('it').transport.close?.());
  return channels;
}

export function channelFor(settings: object, files?: Record<string, string | Buffer>) {
  return channelsFor(settings, files).get('it');
}

/** Listens on loopback until the running test ends, and resolves to the port. */
export async function listening(server: Server) {
  const sockets = new Set<{ destroy(): void }>();
  server.on('connection', (socket) => sockets.add(socket));
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return (server.address() as AddressInfo).port;
}

/** A certificate that is its own authority. `names` is as in `IP:127.0.0.1,DNS:localhost`. */
export function selfSignedFor(names: string) {
  const folder = scratch();
  const request = 'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=test';
  execFileSync('openssl', [...request.split(' '), '-addext', `subjectAltName=${names}`], {
    cwd: folder,
    stdio: 'ignore',
  });
  return { key: readFileSync(join(folder, 'key'), 'utf8'), cert: readFileSync(join(folder, 'cert'), 'utf8') };
}

let selfSigned: { key: string; cert: string } | undefined;

/** For 127.0.0.1. */
export function certificate() {
  selfSigned ??= selfSignedFor('IP:127.0.0.1');
  return selfSigned;
}
