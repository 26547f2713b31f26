import { X509Certificate } from 'node:crypto';
import { type Endpoint, localUrl } from '../core/endpoint.ts';
import type { Path } from '../core/input/schema-problems.ts';
import type { ConfigSource, SettingsOf } from '../core/input/source.ts';
import type { ChannelTraits, Notice } from '../core/model/notice.ts';
import { didYouMean } from '../core/nearest.ts';
import { errorMessage, InputError } from '../core/problem.ts';
import { readTextFile } from '../core/text-file.ts';
import type { ChannelSettings, ChannelType, MessageJson } from './channel.ts';
import { CHANNEL_TYPES } from './channels/index.ts';
import { Channel } from './configured-channel.ts';
import type { notifySettings } from './settings.ts';
import { readTemplates } from './template-files.ts';
import { Templates } from './templates.ts';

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
}

/** Reads the `ca` setting at `path`. */
export function readAuthority(config: ConfigSource, file: string | undefined, path: Path): string | undefined {
  if (file === undefined) return undefined;
  let pem: string;
  try {
    pem = readTextFile(config.pathTo(file));
  } catch (error) {
    throw new InputError(config.problem(path, errorMessage(error)));
  }
  try {
    new X509Certificate(pem);
    return pem;
  } catch {
    throw new InputError(config.problem(path, `${config.pathTo(file)} holds no certificate in PEM form`));
  }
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

function consoleUrlOf({ http }: NotifyConfig): string {
  return http.url?.replace(/[/#]+$/, '') ?? localUrl(http);
}

/** Checks the channels and the templates, and touches no network. Throws an InputError. */
export function loadChannels(config: NotifyConfig): Channels {
  const all = new Map(Object.entries(config.channels));
  const files = readTemplates(config.templates, [...all.keys()]);
  readAuthority(config, config.heartbeat?.ca, ['heartbeat', 'ca']);
  const types: Record<string, ChannelType> = CHANNEL_TYPES;
  const templates = new Templates(files);
  const channels = new Map<string, Channel>();
  for (const [name, settings] of all) {
    checkFallback(config, all, name);
    const type = types[settings.type];
    if (!type) throw new Error(`the channel type ${settings.type} is listed under another name`);
    const ca = readAuthority(config, settings.ca, ['channels', name, 'ca']);
    const transport = type.create(settings, { pathTo: config.pathTo, ca });
    const rendering = { templates, consoleUrl: consoleUrlOf(config), timeZone: settings.timeZone };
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
  };
}
