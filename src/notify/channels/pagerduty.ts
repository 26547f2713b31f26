import { z } from 'zod';
import { MINUTE, SECOND } from '../../core/duration.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import { channelType, type Message } from '../channel.ts';
import { atMost, commonFields, credential, httpFields, httpUrl } from '../channel-fields.ts';
import { briefly, brieflyEach } from '../cut.ts';
import { accepted, HttpClient, retryAfter, under } from '../http.ts';
import { PLAIN } from '../style.ts';

const RATE = atMost(120, MINUTE);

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

/**
 * A trigger for an open alert is only noted in its log: it undoes no acknowledgement, which may also have been made in
 * PagerDuty itself, and raises no urgency. Only a new alert pages.
 */
function mustPageAgain(alert: DispatchedAlert, sent: DispatchedAlert | undefined): boolean {
  if (!sent || alert.status === 'resolved' || alert.acknowledged) return false;
  const [was, is] = [gravest(sent), gravest(alert)];
  return (
    sent.acknowledged !== undefined || (severityRank(is) > severityRank(was) && SEVERITIES[is] !== SEVERITIES[was])
  );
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
      rate: RATE,
      pageSize: 1,
      remembers: true,
      byIncident: settings.pageBy === 'incident',
      async send(message, signal) {
        const post = async ({ id }: DispatchedAlert, fields: object): Promise<void> => {
          const reply = await http.request(
            JSON.stringify({ routing_key: settings.routingKey, dedup_key: id, ...fields }),
            signal,
          );
          accepted(reply, retryAfter(reply) ?? (reply.status === 429 ? 30 * SECOND : undefined));
        };
        let pause: number | undefined;
        for (const alert of message.notice.alerts) {
          if (mustPageAgain(alert, message.held?.get(alert.id))) {
            await post(alert, { event_action: 'resolve' });
            // Both events count against the rate.
            pause = 2 * RATE.every;
          }
          await post(alert, event(alert, message));
        }
        return { pause };
      },
    };
  },
});
