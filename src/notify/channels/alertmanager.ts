import { z } from 'zod';
import { MINUTE } from '../../core/duration.ts';
import type { Labels } from '../../core/model/device.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { channelType, type Message } from '../channel.ts';
import { commonFields, durationWithin, headersField, httpFields, httpUrl } from '../channel-fields.ts';
import { briefly, brieflyEach } from '../cut.ts';
import { HttpClient, under } from '../http.ts';
import { PLAIN } from '../style.ts';

/** How many rounds Alertmanager may miss before it takes an alert for resolved. */
const ROUNDS_VALID = 10;

/** To Alertmanager these are the alert's identity, so nothing that often changes is among them. */
function labelsOf({ id, rule, device, severity, key, labels }: DispatchedAlert): Labels {
  const named = Object.entries(brieflyEach({ ...key, ...labels }))
    .filter(([name, value]) => name !== '' && value !== '')
    .map(([name, value]) => [name.replace(/\W/g, '_').replace(/^(\d|_+)/, 'x$1'), value]);
  return { ...Object.fromEntries(named), alertname: rule, device: briefly(device), severity, trapline_id: id };
}

function postable(alert: DispatchedAlert, message: Message, endsAt: number): object {
  return {
    labels: labelsOf(alert),
    annotations: {
      summary: briefly(alert.summary),
      description: message.render({ alert }),
      runbook_url: alert.runbook,
    },
    startsAt: new Date(Math.min(alert.firstSeen, endsAt)).toISOString(),
    endsAt: new Date(endsAt).toISOString(),
    generatorURL: message.consoleUrl(alert),
  };
}

function postables(message: Message, validFor: number): object[] {
  const now = Date.now();
  const byIdentity = new Map<string, object>();
  const latest = new Map<string, DispatchedAlert>();
  const add = (alert: DispatchedAlert, endsAt: number): void => {
    byIdentity.set(JSON.stringify(labelsOf(alert)), postable(alert, message, endsAt));
  };
  for (const alert of message.notice.alerts) {
    // A new severity is a new identity, and the old one must end. Where it is the same, the next line overrules this.
    const earlier = latest.get(alert.id) ?? message.held?.get(alert.id);
    if (earlier?.status === 'firing' && earlier !== alert) add(earlier, now);
    add(alert, alert.status === 'firing' ? now + validFor : Math.min(alert.resolvedAt ?? now, now));
    latest.set(alert.id, alert);
  }
  return [...byIdentity.values()];
}

export const alertmanager = channelType({
  settings: z.strictObject({
    type: z.literal('alertmanager'),
    url: httpUrl.describe('The base URL of Alertmanager'),
    resend: durationWithin('100ms', '1h').default(MINUTE).describe('How often firing alerts are sent again'),
    headers: headersField,
    ...httpFields,
    ...commonFields,
  }),
  audience: 'tracker',
  create(settings, { tls }) {
    const http = new HttpClient(under(settings.url, '/api/v2/alerts'), settings, tls);
    return {
      ...http.lifecycle,
      style: PLAIN,
      resend: settings.resend,
      async send(message, signal) {
        await http.post(postables(message, ROUNDS_VALID * settings.resend), signal);
        return {};
      },
    };
  },
});
