import type { z } from 'zod';
import type { Labels } from '../core/model/device.ts';
import type { AlertJson } from '../core/model/json.ts';
import type { ChannelTraits, DispatchedAlert, Notice } from '../core/model/notice.ts';
import type { CommonSettings, Rate } from './channel-fields.ts';
import type { Style } from './style.ts';
import type { TlsOptions, TlsSettings } from './tls.ts';

/** A notice, or several that waited and became one. */
export interface MergedNotice extends Notice {
  merged?: {
    messages: number;
    /** The time of the oldest. */
    since: number;
    /** Alerts that the backlog had no room for. */
    omitted: number;
    groups: Notice['group'][];
  };
}

/** The public form of a message: what a webhook posts and `replay` prints. */
export interface MessageJson {
  id: string;
  channel: string;
  text: string;
  alerts: AlertJson[];
}

/** What delivery remembers for a channel from its earlier sends. */
export interface SendState {
  /** From the receipt of the group's first message. */
  thread?: string | undefined;
  /** From the error of this message's last try. */
  resume?: string | undefined;
  /** The state that each alert was last sent in. Kept only for a transport that has `resend` or `remembers`. */
  held?: ReadonlyMap<string, DispatchedAlert> | undefined;
}

export interface RenderOptions {
  /** The channel's own style and the template named after its type are the defaults. */
  style?: Style;
  template?: string;
  /** Renders this alert alone. */
  alert?: DispatchedAlert;
}

export interface Message extends SendState {
  notice: MergedNotice;
  render(options?: RenderOptions): string;
  /** Why a template could not be used, once that has happened. */
  templateFailure?: string | undefined;
  json(): MessageJson;
  consoleUrl(alert: DispatchedAlert): string;
}

export interface Receipt {
  /** What later messages of the group need to join this one's thread. */
  thread?: string | undefined;
  /** How long the service asks to be left alone, in milliseconds. */
  pause?: number | undefined;
}

export interface FailureDetails extends Receipt {
  /** Trying again cannot help. */
  permanent?: boolean;
  /** What is left to do of a message that went out in part. */
  resume?: string | undefined;
}

/** Any other error from a transport counts as temporary. */
export class DeliveryError extends Error {
  readonly details: FailureDetails;

  constructor(message: string, details: FailureDetails = {}) {
    super(message);
    this.name = 'DeliveryError';
    this.details = details;
  }
}

/** Gives the try under way this many milliseconds from now, in place of the channel's `timeout`. */
export type ExtendTimeout = (milliseconds: number) => void;

/** The way to one service. Making one opens nothing. */
export interface Transport extends Pick<ChannelTraits, 'threads' | 'byIncident'> {
  style: Style;
  /** The service's own limit. */
  rate?: Rate;
  /** For a tracker, the most changes in one send. */
  pageSize?: number;
  /** For a service that forgets: how often to send the firing alerts again, in milliseconds. */
  resend?: number;
  /** For a service where what to send depends on what it was last sent of the same alert. */
  remembers?: boolean;
  /** What `template preview` prints, where that is not just the message's text. */
  preview?(message: Message): string;
  /** Loads libraries ahead of the first send. */
  prepare?(): Promise<unknown>;
  send(message: Message, signal: AbortSignal, extendTimeout: ExtendTimeout): Promise<Receipt>;
  close?(): Promise<void>;
}

export interface ChannelContext {
  pathTo(relative: string): string;
  tls: TlsOptions;
}

/** Settings that are kept out of every error text. A setting of one of these names is a secret in any type. */
export interface SecretSettings {
  url?: string | undefined;
  proxy?: string | undefined;
  token?: string | undefined;
  secret?: string | undefined;
  password?: string | undefined;
  routingKey?: string | undefined;
  headers?: Labels | undefined;
  oauth2?: { clientSecret?: string | undefined; refreshToken?: string | undefined } | undefined;
}

export type ChannelSettings = CommonSettings & SecretSettings & TlsSettings & { type: string };

export interface ChannelType<Settings extends ChannelSettings = ChannelSettings> {
  /** A strict object whose `type` is a literal: the name of the type, and of its template. */
  settings: z.ZodType<Settings> & z.core.$ZodTypeDiscriminable;
  audience: ChannelTraits['audience'];
  create(settings: Settings, context: ChannelContext): Transport;
}

/** Gives `create` the type of its settings. */
export function channelType<Settings extends ChannelSettings>(type: ChannelType<Settings>): ChannelType {
  return type;
}
