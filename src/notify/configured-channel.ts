import { formatDuration } from '../core/duration.ts';
import { alertJson } from '../core/model/json.ts';
import type { ChannelTraits, DispatchedAlert } from '../core/model/notice.ts';
import { printable } from '../core/printable.ts';
import { errorCode, errorMessage } from '../core/problem.ts';
import {
  type ChannelSettings,
  DeliveryError,
  type FailureDetails,
  type MergedNotice,
  type Message,
  type RenderOptions,
  type SendState,
  type Transport,
} from './channel.ts';
import { clip } from './cut.ts';
import { type RenderSettings, render } from './renderer.ts';
import { sampleNotice } from './sample.ts';
import { redactor } from './secrets.ts';
import { alertUrl } from './view.ts';

export interface Outcome extends FailureDetails {
  /** Absent when the service took the message. It holds no secret. */
  error?: string;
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

const HINTS: [symptom: RegExp, remedy: string][] = [
  [/self.signed certificate|unable to (verify the first|get local issuer)/, 'to trust a private authority, set "ca"'],
  [/alert (certificate required|bad certificate|unknown ca)/, 'set "cert" and "key" to a certificate that it trusts'],
  [/^EROFS/, "under Trapline's systemd unit, put the file in /var/log/trapline"],
];

/** One short line with no secret in it. */
export function describeFailure(error: unknown, redact: (text: string) => string): string {
  const code = errorCode(error) ?? '';
  const known = NETWORK_ERRORS[code];
  // OpenSSL puts its reason between a thread's number and a place in its source.
  const said = errorMessage(error).replace(/\w+:error:\w+:SSL routines:\w*:([^:]+):.*/s, 'TLS: $1');
  const text = known ? `${known} (${code})` : said || code;
  const hint = HINTS.find(([symptom]) => symptom.test(text))?.[1];
  return clip(printable(redact(text)).trim(), 300) + (hint ? `; ${hint}` : '');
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

  message(notice: MergedNotice, memory: SendState = {}): Message {
    const write = ({ style = this.transport.style, template = this.settings.type, alert }: RenderOptions): string => {
      const { text, failure } = render(alert ? aboutOne(notice, alert) : notice, template, style, this.rendering);
      message.templateFailure ??= failure;
      return text;
    };
    let text: string | undefined;
    const message: Message = {
      ...memory,
      notice,
      render(options) {
        if (options) return write(options);
        text ??= write({});
        return text;
      },
      json: () => ({ id: notice.id, channel: this.name, text: message.render(), alerts: notice.alerts.map(alertJson) }),
      consoleUrl: (alert) => alertUrl(this.rendering.consoleUrl, alert),
    };
    return message;
  }

  /** Loads libraries, time zones and templates, which would hold up the first alert by a tenth of a second. */
  async prepare(): Promise<void> {
    await this.transport.prepare?.();
    this.message(sampleNotice('firing', this.name, Date.now())).render();
  }

  /** One try, ended by the channel's time-out or by `abort`. Never throws. */
  async send(notice: MergedNotice, memory: SendState = {}, abort = new AbortController()): Promise<Outcome> {
    const message = this.message(notice, memory);
    let timer: NodeJS.Timeout | undefined;
    let settled = false;
    const allow = (time: number): void => {
      clearTimeout(timer);
      if (!settled)
        timer = setTimeout(() => abort.abort(new DeliveryError(`no answer in ${formatDuration(time)}`)), time);
    };
    allow(this.settings.timeout);
    const sending = this.transport.send(message, abort.signal, allow);
    const result = await settledOrAborted(sending, abort.signal).catch((error) => ({
      ...(error instanceof DeliveryError && error.details),
      error: describeFailure(error, this.redact),
    }));
    settled = true;
    clearTimeout(timer);
    return { ...result, text: message.render(), templateFailure: message.templateFailure };
  }
}

function aboutOne(notice: MergedNotice, alert: DispatchedAlert): MergedNotice {
  return { ...notice, alerts: [alert], merged: undefined };
}

/** Not every step can be aborted (a name look-up, a write to a full pipe), and none may hold the channel for ever. */
function settledOrAborted<Result>(work: Promise<Result>, signal: AbortSignal): Promise<Result> {
  return new Promise((resolve, reject) => {
    work.then(resolve, reject);
    signal.addEventListener('abort', () => reject(signal.reason), { once: true });
  });
}
