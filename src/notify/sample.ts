import { randomUUID } from 'node:crypto';
import { MINUTE, SECOND } from '../core/duration.ts';
import { alertId, OWN_DEVICE, resolved } from '../core/model/alert.ts';
import type { DispatchedAlert } from '../core/model/notice.ts';
import type { MergedNotice } from './channel.ts';

export const SAMPLES = ['firing', 'resolved', 'storm', 'backlog'] as const;

export type Sample = (typeof SAMPLES)[number];

function linkDown(device: number, port: number, now: number): DispatchedAlert {
  const name = `access-${device}`;
  const key = { ifIndex: String(port) };
  return {
    id: alertId('link-down', `sample ${name}`, key),
    rule: 'link-down',
    device: name,
    address: `192.0.2.${device}`,
    key,
    status: 'firing',
    severity: 'major',
    summary: `Link Gi1/0/${port} on ${name} is down`,
    count: 3,
    flapping: false,
    firstSeen: now - 4 * MINUTE,
    lastSeen: now - 20 * SECOND,
    labels: { site: device % 2 ? 'north' : 'south' },
    runbook: 'https://wiki.example.org/runbooks/link-down',
    trap: 'linkDown',
    varbinds: { ifIndex: key.ifIndex, ifName: `Gi1/0/${port}`, ifAdminStatus: 'up', ifOperStatus: 'down' },
  };
}

function storm(now: number): DispatchedAlert[] {
  const links = Array.from({ length: 40 * 24 }, (_, at) => linkDown(1 + (at % 40), 1 + Math.floor(at / 40), now));
  const ring: DispatchedAlert = {
    ...linkDown(100, 1, now),
    rule: 'erp-ring-protection',
    device: 'core-1',
    key: { alaErpRingId: '1' },
    severity: 'critical',
    summary: 'Ring 1 on core-1 is in protection',
    count: 1,
    runbook: 'https://wiki.example.org/runbooks/erp',
    trap: 'alaErpRingStateChanged',
    varbinds: { alaErpRingId: '1', alaErpRingState: 'protection' },
    covers: [{ rule: 'link-down', alerts: 2, devices: 2, examples: ['Link 1/25 on core-1 is down'] }],
  };
  return [...links.map((alert, at) => (at < 35 ? resolved(alert, 'cleared', now - MINUTE) : alert)), ring];
}

function noticeOf(channel: string, alerts: DispatchedAlert[], now: number): MergedNotice {
  const firing = alerts.filter(({ status }) => status === 'firing').length;
  return {
    id: `sample-${randomUUID()}`,
    channel,
    at: now,
    kind: firing > 0 ? 'first' : 'update',
    group: { id: randomUUID(), labels: {}, firing, closed: firing === 0 },
    alerts,
  };
}

/** A made-up message. With `rule`, its link alerts have that rule, so that the rule's own templates apply. */
export function sampleNotice(sample: Sample, channel: string, now: number, rule?: string): MergedNotice {
  const one = linkDown(7, 3, now);
  const alerts = sample === 'firing' ? [one] : sample === 'resolved' ? [resolved(one, 'cleared', now)] : storm(now);
  const renamed = alerts.map((alert) => (rule && alert.rule === one.rule ? { ...alert, rule } : alert));
  const notice = noticeOf(channel, renamed, now);
  if (sample !== 'backlog') return notice;
  return { ...notice, kind: 'backlog', merged: { messages: 12, since: now - 4 * MINUTE, omitted: 0, groups: [] } };
}

/** An alert that nobody can take for a real one. */
export function testNotice(channel: string, status: DispatchedAlert['status'], now: number): MergedNotice {
  const key = { channel };
  const alert: DispatchedAlert = {
    id: alertId('trapline-test', OWN_DEVICE, key),
    rule: 'trapline-test',
    device: OWN_DEVICE,
    key,
    status: 'firing',
    severity: 'info',
    summary: `This is a test of the channel ${channel}; nothing is wrong`,
    count: 1,
    flapping: false,
    firstSeen: now,
    lastSeen: now,
    labels: {},
  };
  return noticeOf(channel, [status === 'firing' ? alert : resolved(alert, 'manual', now)], now);
}
