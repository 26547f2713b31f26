import { z } from 'zod';
import { MINUTE, SECOND } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import { channelType, type Message } from '../channel.ts';
import { atMost, commonFields, credential, httpFields, httpUrl } from '../channel-fields.ts';
import { briefly, brieflyEach } from '../cut.ts';
import { accepted, HttpClient, retryAfter, under } from '../http.ts';
import { PLAIN } from '../style.ts';

const SEVERITIES: Record<Severity, string> = {
  critical: 'critical',
  major: 'error',
  minor: 'warning',
  warning: 'warning',
  info: 'info',
};

/** A minor cause must not make a critical effect a page of low urgency. */
function gravest({ severity, covers = [] }: DispatchedAlert): Severity {
  return covers.reduce((top, { severity: one = top }) => (severityRank(one) > severityRank(top) ? one : top), severity);
}

function event(alert: DispatchedAlert, message: Message): object {
  if (alert.status === 'resolved') return { event_action: 'resolve' };
  if (alert.acknowledged) return { event_action: 'acknowledge' };
  const { key, labels, varbinds = {}, address, count, flapping, covers } = alert;
  return {
    event_action: 'trigger',
    client: 'Trapline',
    client_url: message.consoleUrl(alert),
    links: /^https?:\/\//.test(alert.runbook ?? '') ? [{ href: alert.runbook, text: 'Runbook' }] : [],
    payload: {
      summary: message.render({ alert }),
      source: briefly(alert.device),
      severity: SEVERITIES[gravest(alert)],
      timestamp: new Date(alert.firstSeen).toISOString(),
      class: alert.rule,
      group: labels.site && briefly(labels.site),
      custom_details: {
        address,
        count,
        flapping,
        key: brieflyEach(key),
        labels: brieflyEach(labels),
        varbinds: brieflyEach(varbinds),
        explains: covers?.slice(0, 20).map(({ alerts, rule }) => `${alerts} × ${rule}`),
      },
    },
  };
}

export const pagerduty = channelType({
  settings: z.strictObject({
    type: z.literal('pagerduty'),
    routingKey: credential.describe('The integration key of an Events API v2 integration'),
    url: httpUrl.default('https://events.pagerduty.com').describe('The base URL of the Events API'),
    pageBy: z.enum(['alert', 'incident']).default('alert').describe('What opens one PagerDuty alert'),
    ...httpFields,
    ...commonFields,
  }),
  audience: 'tracker',
  create(settings, { tls }) {
    const http = new HttpClient(under(settings.url, '/v2/enqueue'), settings, tls);
    return {
      ...http.lifecycle,
      style: { ...PLAIN, limit: 1024 },
      rate: atMost(120, MINUTE),
      pageSize: 1,
      byIncident: settings.pageBy === 'incident',
      async send(message, signal) {
        for (const alert of message.notice.alerts) {
          const body = { routing_key: settings.routingKey, dedup_key: alert.id, ...event(alert, message) };
          const reply = await http.request(JSON.stringify(body), signal);
          accepted(reply, retryAfter(reply) ?? (reply.status === 429 ? 30 * SECOND : undefined));
        }
        return {};
      },
    };
  },
});
