import { type Endpoint, localUrl } from '../core/endpoint.ts';
import type { ConfigSource, SettingsOf } from '../core/input/source.ts';
import type { ChannelTraits, Notice } from '../core/model/notice.ts';
import { didYouMean } from '../core/nearest.ts';
import { InputError } from '../core/problem.ts';
import type { ChannelSettings, ChannelType, MessageJson } from './channel.ts';
import { CHANNEL_TYPES } from './channels/index.ts';
import { Channel } from './configured-channel.ts';
import type { RenderSettings } from './renderer.ts';
import type { notifySettings } from './settings.ts';
import { readTemplates } from './template-files.ts';
import { Templates } from './templates.ts';
import { readTls } from './tls.ts';

interface NotifyConfig extends ConfigSource, SettingsOf<typeof notifySettings> {
  templates: string[];
  http: { listen: Endpoint; url?: string | undefined; tls?: object | undefined };
}

export interface Channels {
  all: ChannelTraits[];
  /** The templates that apply to one rule only, for a check against the rules that exist. */
  ruleTemplates: { rule: string; file: string }[];
  /** Throws an InputError for a name that the configuration does not have. */
  get(name: string): Channel;
  message(notice: Notice): MessageJson;
  /** Where the console turned out to listen, for links. The system may have chosen its port. */
  linkTo(listen: Endpoint): void;
}

function checkFallback(config: ConfigSource, all: Map<string, ChannelSettings>, name: string): void {
  const refuse = (message: string): InputError =>
    new InputError(config.problem(['channels', name, 'fallback'], message));
  const first = all.get(name)?.fallback;
  if (first !== undefined && !all.has(first))
    throw refuse(`there is no channel "${first}"${didYouMean(first, all.keys())}`);
  const chain = [name];
  for (let next = first; next !== undefined && chain.length <= all.size; next = all.get(next)?.fallback) {
    chain.push(next);
    if (next === name) throw refuse(`the fallbacks go round in a circle: ${chain.join(' → ')}`);
  }
}

function consoleUrlOf(http: NotifyConfig['http']): string {
  return http.url?.replace(/[/#]+$/, '') ?? localUrl(http);
}

/** Checks the channels and the templates, and touches no network. Throws an InputError. */
export function loadChannels(config: NotifyConfig): Channels {
  const all = new Map(Object.entries(config.channels));
  const files = readTemplates(config.templates, [...all.keys()]);
  readTls(config, config.heartbeat ?? {}, ['heartbeat']);
  const types: Record<string, ChannelType> = CHANNEL_TYPES;
  const templates = new Templates(files);
  const channels = new Map<string, Channel>();
  const renderings: RenderSettings[] = [];
  for (const [name, settings] of all) {
    checkFallback(config, all, name);
    const type = types[settings.type];
    if (!type) throw new Error(`the channel type ${settings.type} is listed under another name`);
    const tls = readTls(config, settings, ['channels', name]);
    const transport = type.create(settings, { pathTo: config.pathTo, tls });
    const rendering = { templates, consoleUrl: consoleUrlOf(config.http), timeZone: settings.timeZone };
    renderings.push(rendering);
    channels.set(name, new Channel({ name, audience: type.audience }, settings, transport, rendering));
  }
  const channel = (name: string): Channel => {
    const found = channels.get(name);
    if (found) return found;
    const hint = didYouMean(name, channels.keys()) || `; the channels are ${[...channels.keys()].join(', ')}`;
    throw new InputError(`there is no channel "${name}"${hint}`);
  };
  return {
    all: [...channels.values()].map(({ name, audience, transport: { threads, byIncident } }) => ({
      name,
      audience,
      threads,
      byIncident,
    })),
    ruleTemplates: files.flatMap(({ rule, file }) => (rule === undefined ? [] : [{ rule, file }])),
    get: channel,
    message: (notice) => channel(notice.channel).message(notice).json(),
    linkTo(listen) {
      for (const rendering of renderings) rendering.consoleUrl = consoleUrlOf({ ...config.http, listen });
    },
  };
}
