import { describe, expect, it } from 'vitest';
import type { DispatchedAlert, Notice } from '../../src/core/model/notice.ts';
import { clip, cut } from '../../src/notify/cut.ts';
import { HTML, MARKDOWN, PLAIN } from '../../src/notify/style.ts';
import { channelsFor, cleared, firing, many, notice } from './support.ts';

function text(alerts: DispatchedAlert[], more: Partial<Notice> = {}, settings = {}) {
  return channelsFor({ type: 'terminal', ...settings }).message(notice(alerts, more)).text;
}

const storm = (count: number) =>
  many(count, (at) => firing(at, { device: `sw-${at % 200}`, labels: { site: 'north' } }));

it("tells what, where, since when, how often and what it explains, in the channel's time zone", () => {
  const covers = [{ rule: 'link-down', alerts: 48, devices: 12, examples: ['Port 1 is down'] }];
  const more = {
    address: '192.0.2.1',
    labels: { site: 'north' },
    count: 10_000,
    runbook: 'https://wiki.test/a (b)',
    covers,
  };
  expect(text([firing(1, { summary: 'Ring 1 is in protection', ...more })], {}, { timeZone: 'Europe/Paris' })).toBe(
    [
      'MAJOR: Ring 1 is in protection',
      'core-1 (192.0.2.1) at north · since 5 Jan 11:00:00 CET · 10,000 times',
      'Explains 48 × link-down on 12 devices, such as Port 1 is down',
      'Runbook: https://wiki.test/a%20%28b%29',
      'Console: http://127.0.0.1:8162/#/alerts/a1',
    ].join('\n'),
  );
});

it('tells the whole story of an alert that is first heard of as resolved', () => {
  expect(text([cleared(1)], { group: { id: 'g', labels: {}, firing: 2, closed: false } })).toContain(
    'RESOLVED: Port 1 is down\ncore-1 · began 5 Jan 10:00:00 UTC, lasted 4s · was major\n2 other alerts are still firing.',
  );
});

it('gives alerts of one kind one heading', () => {
  expect(text([firing(1), firing(2)])).toMatch(
    /^MAJOR: 2 alerts firing on core-1 \(link-down\)\ncore-1 · since.*\n•.*\n•.*\nConsole/,
  );
});

it('lists a few alerts one by one', () => {
  expect(text([cleared(3), firing(1), firing(2, { count: 5, flapping: true })])).toBe(
    [
      'MAJOR: 2 alerts firing on core-1 (link-down), 1 resolved',
      '',
      'MAJOR: 2 × link-down',
      'core-1 · since 5 Jan 10:00:00 UTC · 6 times in all · 1 flapping',
      '• core-1: Port 1 is down',
      '• core-1: Port 2 is down · 5 times · flapping',
      '',
      'RESOLVED: Port 3 is down',
      'core-1 · began 5 Jan 10:00:00 UTC, lasted 4s · was major',
      '',
      'Console: http://127.0.0.1:8162/#/alerts?rule=link-down',
    ].join('\n'),
  );
});

it.each([
  ['reminder', /^Reminder/],
  ['escalation', /^Escalated/],
] as const)('says that it is a %s', (kind, start) => {
  expect(text([firing(1)], { kind })).toMatch(start);
});

describe('a storm', () => {
  it('makes a text that does not grow with it', () => {
    const large = text(storm(50_000));
    expect(large).toContain('50,000 alerts firing on 200 devices (link-down)');
    expect(large).toContain('… and 49,995 more');
    expect(large.length - text(storm(500)).length).toBeLessThan(20);
  });

  it.each([
    ['rule', { rule: 'fan', severity: 'info' }],
    ['trap', { trap: 'fanFailure' }],
    ['severity', { severity: 'minor' }],
    ['device', { device: 'core-9' }],
  ] as const)('hides no alert that differs in its %s', (_, difference) => {
    const alerts = storm(5000).toSpliced(2500, 0, firing('odd', difference));
    expect(text(alerts, {}, { type: 'discord', url: 'http://127.0.0.1/' })).toContain('Port odd is down');
  });

  it('of many kinds starts with the worst, and still names a lone lesser alert', () => {
    const kinds = many(300, (at) => firing(at, { rule: `kind-${at % 30}` }));
    const message = text([
      ...kinds,
      firing('odd', { rule: 'fan', severity: 'info' }),
      firing('ring', { severity: 'critical' }),
    ]);
    expect(message).toMatch(
      /^CRITICAL: 302 alerts.*\n\nCRITICAL: Port ring is down.*INFO: Port odd is down.*… and 200 more: kind-/s,
    );
  });
});

it('names each of twenty different alerts', () => {
  const message = text(many(20, (at) => firing(at, { rule: `kind-${at}` })));
  expect(message.match(/Port \d+ is down/g)).toHaveLength(20);
});

it('leaves addresses and paths readable in Markdown', () => {
  const plain = '00:ab:cd:10:00:01 fe80::ab:1 C:\\temp noc@example.org a < b & c';
  expect(MARKDOWN.escape(plain)).toBe(plain);
  expect(MARKDOWN.escape('- :fire: \\*')).toBe('\\- :\u200bfire: \\\\\\*');
});

describe('cutting', () => {
  it('never splits a character', () => {
    const family = '👩‍👩‍👧';
    for (let length = 2; length < 30; length++) expect(clip(family.repeat(5), length).replaceAll(family, '')).toBe('…');
  });

  it('keeps to a limit in bytes, leaves no half entity, and says how much is missing', () => {
    for (let limit = 60; limit < 70; limit++) {
      const short = cut('é&amp;'.repeat(100), { ...HTML, limit });
      expect(short).toMatch(/^(é&amp;)+é?… and \d+ more characters$/);
      expect(Buffer.byteLength(short)).toBeLessThanOrEqual(limit);
    }
    expect(cut('short', PLAIN)).toBe('short');
  });
});
