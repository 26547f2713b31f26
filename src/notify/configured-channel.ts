import { formatDuration } from '../core/duration.ts';
import { printable } from '../core/printable.ts';
import { errorCode, errorMessage } from '../core/problem.ts';
import { alertJson } from '../dispatch/json.ts';
import type { ChannelTraits } from '../dispatch/notice.ts';
import {
  type ChannelSettings,
  DeliveryError,
  type Digest,
  type FailureDetails,
  type Memory,
  type Message,
  type Transport,
} from './channel.ts';
import { clip } from './cut.ts';
import { type RenderSettings, render } from './renderer.ts';
import { redactor } from './secrets.ts';
import { alertUrl } from './view.ts';

export interface Outcome extends FailureDetails {
  /** Absent when the service took the message. It holds no secret. */
  error?: string;
  /** The text that was sent or tried; empty if the send failed before there was one. */
  text: string;
  templateFailure?: string | undefined;
}

const NETWORK_ERRORS: Record<string, string> = {
  ECONNREFUSED: 'the connection was refused',
  ECONNRESET: 'the connection was reset',
  UND_ERR_SOCKET: 'the connection was closed before the answer',
  UND_ERR_CONNECT_TIMEOUT: 'the connection timed out',
  ENOTFOUND: 'the host name is unknown',
  EAI_AGAIN: 'the host name could not be looked up',
};

/** One short line with no secret in it. */
export function describeFailure(error: unknown, redact: (text: string) => string): string {
  const code = errorCode(error) ?? '';
  const known = NETWORK_ERRORS[code];
  const text = known ? `${known} (${code})` : errorMessage(error) || code;
  const hint = /self.signed certificate|unable to (verify the first|get local issuer)/.test(text)
    ? '; to trust a private authority, set "ca"'
    : '';
  return clip(printable(redact(text)).trim(), 300) + hint;
}

/** A channel of the configuration: its templates in front of its transport. */
export class Channel implements ChannelTraits {
  readonly name: string;
  readonly audience: ChannelTraits['audience'];
  readonly settings: ChannelSettings;
  readonly transport: Transport;
  private readonly rendering: RenderSettings;
  private readonly redact: (text: string) => string;

  constructor(traits: ChannelTraits, settings: ChannelSettings, transport: Transport, rendering: RenderSettings) {
    this.name = traits.name;
    this.audience = traits.audience;
    this.settings = settings;
    this.transport = transport;
    this.rendering = rendering;
    this.redact = redactor(settings);
  }

  /** `rendered` keeps the first text that the message gave, and any failure of a template. */
  message(
    notice: Digest,
    memory: Memory = {},
    rendered: Pick<Outcome, 'text' | 'templateFailure'> = { text: '' },
  ): Message {
    const message: Message = {
      ...memory,
      notice,
      render: ({ style = this.transport.style, template = this.settings.type, alert } = {}) => {
        const subject = alert ? { ...notice, alerts: [alert] } : notice;
        const { text, failure } = render(subject, template, style, this.rendering);
        rendered.text ||= text;
        rendered.templateFailure ??= failure;
        return text;
      },
      json: () => ({ id: notice.id, channel: this.name, text: message.render(), alerts: notice.alerts.map(alertJson) }),
      consoleUrl: (alert) => alertUrl(this.rendering.consoleUrl, alert),
    };
    return message;
  }

  /** One try, ended by the channel's time-out or by `abort`. Never throws. */
  async send(notice: Digest, memory: Memory = {}, abort = new AbortController()): Promise<Outcome> {
    const { timeout } = this.settings;
    const rendered = { text: '' };
    const timer = setTimeout(() => abort.abort(new DeliveryError(`no answer in ${formatDuration(timeout)}`)), timeout);
    try {
      const sending = this.transport.send(this.message(notice, memory, rendered), abort.signal);
      return { ...(await settledOrAborted(sending, abort.signal)), ...rendered };
    } catch (error) {
      const details = error instanceof DeliveryError ? error.details : {};
      return { ...details, ...rendered, error: describeFailure(error, this.redact) };
    } finally {
      clearTimeout(timer);
    }
  }
}

/** Not every step can be aborted (a name look-up, a write to a full pipe), and none may hold the channel for ever. */
function settledOrAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    work.then(resolve, (error) => reject(signal.aborted ? signal.reason : error));
    // A transport that did see the signal gets a turn to report what it had achieved.
    signal.addEventListener('abort', () => setImmediate(reject, signal.reason), { once: true });
  });
}
