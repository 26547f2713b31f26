import type { Path } from '../../core/input/schema-problems.ts';
import type { ConfigSource, SettingsOf } from '../../core/input/source.ts';
import type { ChannelTraits } from '../../core/model/notice.ts';
import { didYouMean } from '../../core/nearest.ts';
import { InputError, type Problem } from '../../core/problem.ts';
import { shortHash } from '../../core/short-hash.ts';
import type { Inventory } from '../../network/inventory/inventory.ts';
import { UNREACHABLE_RULE } from '../../network/poll/poll-alerts.ts';
import type { RuleSet } from '../../rules/rule-set.ts';
import type { RuleSource } from '../../rules/schema.ts';
import { type Aggregate, compileAggregate } from './aggregates.ts';
import { compileInhibition, type Inhibition, PARENT_INHIBITIONS } from './inhibitions.ts';
import { compileMatch } from './match.ts';
import { withDevicesNamed } from './match-devices.ts';
import type { Match } from './match-schema.ts';
import { compileRoute, type Route } from './routes.ts';
import type { dispatchRuleFileKeys, dispatchSettings, RoutineSummarySettings } from './settings.ts';
import { MAX_SILENCES, type Silence } from './silence-schema.ts';
import { MAX_TUNINGS, type Tuning } from './tuning-schema.ts';

export interface DispatchPolicy {
  channels: ReadonlyMap<string, ChannelTraits>;
  incidents: boolean;
  routine: boolean;
  routineSummary: RoutineSummarySettings | undefined;
  tunings: readonly Tuning[];
  inventory: Inventory;
  routes: readonly Route[];
  silences: readonly Silence[];
  inhibitions: readonly Inhibition[];
  aggregates: readonly Aggregate[];
  /** Differs wherever the policy does, so that a dispatcher can tell a reload from a restart. */
  fingerprint: string;
  /** What is allowed, and is most likely a mistake. */
  warnings: readonly Problem[];
}

type RuleFile = RuleSource & SettingsOf<typeof dispatchRuleFileKeys>;

export interface PolicySources {
  config: Pick<ConfigSource, 'problem'> & SettingsOf<typeof dispatchSettings>;
  ruleFiles: readonly RuleFile[];
  rules: Pick<RuleSet, 'ids' | 'has' | 'applies'>;
  inventory: Inventory;
  channels: readonly ChannelTraits[];
}

type Locate = (message: string) => Problem;

/** Throws an InputError with every problem. */
export function compilePolicy({ config, ruleFiles, rules, inventory, channels }: PolicySources): DispatchPolicy {
  const problems: Problem[] = [];
  const inhibit = merge(ruleFiles, rules, 'inhibit', PARENT_INHIBITIONS, problems);
  const aggregates = merge(ruleFiles, rules, 'aggregates', [], problems);
  for (const { settings, locate } of aggregates) {
    if (rules.has(settings.id)) problems.push(locate(`a rule has the id "${settings.id}" too`));
  }
  const strangers = unknownRuleFinder(rules, ruleFiles);
  for (const { settings, locate } of inhibit) {
    if (PARENT_INHIBITIONS.some(({ cause }) => cause === settings.cause)) continue;
    problems.push(...strangers([settings.cause ?? [], settings.effect ?? []].flat()).map(locate));
  }
  for (const { settings, locate } of aggregates) problems.push(...strangers(settings.match ?? []).map(locate));
  const named = <Item extends { match: Match }>(item: Item): Item => ({
    ...item,
    match: withDevicesNamed(item.match, inventory),
  });
  const routes = config.routes.map((route) => ({
    ...route,
    match: route.match?.map((one) => withDevicesNamed(one, inventory)),
  }));
  const policy = {
    channels: new Map(channels.map((channel) => [channel.name, channel])),
    incidents: config.incidents,
    routine: config.routine,
    routineSummary: checkRoutineSummary(config, channels, problems),
    tunings: checkListed('tunings', config.tunings.map(named), MAX_TUNINGS, config, problems),
    inventory,
    routes: compileRoutes({ ...config, routes }, channels, problems),
    silences: checkListed('silences', config.silences.map(named), MAX_SILENCES, config, problems),
    inhibitions: inhibit.flatMap(({ settings, locate }) =>
      attempt(() => compileInhibition(settings, inventory), locate, problems),
    ),
    aggregates: aggregates.flatMap(({ settings, locate }) =>
      attempt(() => compileAggregate(settings), locate, problems),
    ),
    fingerprint: shortHash([
      config.routes,
      config.silences,
      inhibit,
      aggregates,
      channels,
      inventory.entries,
      [config.incidents, config.routine, config.tunings],
    ]),
    // A route may outlive a rule that is taken out for a while, and must not stop the reload that does it.
    warnings: (['routes', 'silences', 'tunings'] as const).flatMap((key) =>
      config[key].flatMap(({ match = [] }, at) =>
        strangers([match].flat()).map((message) => config.problem([key, at, 'match'], message)),
      ),
    ),
  };
  if (problems.length > 0) throw new InputError(problems);
  return policy;
}

function attempt<Result>(compile: () => Result, locate: Locate, problems: Problem[]): Result[] {
  try {
    return [compile()];
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    problems.push(...error.problems.map(({ message }) => locate(message)));
    return [];
  }
}

/** Makes a function that complains of each rule id in some matches that no alert can have. */
function unknownRuleFinder(rules: PolicySources['rules'], files: readonly RuleFile[]): (matches: Match[]) => string[] {
  const aggregateIds = files.flatMap(({ aggregates }) => aggregates.map(({ id }) => id));
  const written = [...rules.ids, ...aggregateIds, UNREACHABLE_RULE];
  const known = new Set(written.map((id) => id.toLowerCase()));
  return (matches) =>
    matches
      .flatMap(({ rule = [] }) => (Array.isArray(rule) ? rule : (rule.not ?? [])))
      .filter((id) => !(known.has(id.toLowerCase()) || rules.has(id) || id.includes('*') || id.startsWith('trapline-')))
      .map((id) => `no rule has the id "${id}"${didYouMean(id, written)}`);
}

interface Merged<Settings> {
  settings: Settings;
  locate: Locate;
  applies: boolean;
}

/** The entries that are in force. One with the id of an earlier file's changes the keys that it gives. */
function merge<Key extends 'inhibit' | 'aggregates'>(
  files: readonly RuleFile[],
  rules: PolicySources['rules'],
  key: Key,
  builtIn: readonly RuleFile[Key][number][],
  problems: Problem[],
): Merged<RuleFile[Key][number]>[] {
  const merged = new Map<string, Merged<RuleFile[Key][number]>>(
    builtIn.map((settings) => [settings.id, { settings, locate: (message) => ({ message }), applies: true }]),
  );
  for (const file of files) {
    const entries: readonly RuleFile[Key][number][] = file[key];
    const applies = rules.applies(file);
    for (const [at, settings] of entries.entries()) {
      const { id } = settings;
      const locate: Locate = (message) => file.yaml.problem([key, at], message);
      const earlier = merged.get(id);
      if (entries.findIndex((other) => other.id === id) < at) problems.push(locate(`the id "${id}" is given twice`));
      if (!earlier && Object.keys(settings).every((name) => name === 'id' || name === 'enabled')) {
        problems.push(locate(`no earlier entry has the id "${id}"${didYouMean(id, merged.keys())}`));
      } else if (applies || !earlier) {
        merged.set(id, { settings: { ...earlier?.settings, ...settings }, locate, applies });
      }
    }
  }
  return [...merged.values()].filter(({ settings, applies }) => applies && settings.enabled !== false);
}

function compileRoutes(
  config: PolicySources['config'],
  channels: readonly ChannelTraits[],
  problems: Problem[],
): Route[] {
  const names = channels.map(({ name }) => name);
  if (config.routes.length === 0) return [compileRoute({ continue: false, escalate: [] }, 'the default route', names)];
  const checkChannels = (to: readonly string[], path: Path): void => {
    for (const [at, name] of to.entries()) {
      if (names.includes(name)) continue;
      const hint = didYouMean(name, names) || `; the channels are ${names.join(', ')}`;
      problems.push(config.problem([...path, 'to', at], `no channel is named "${name}"${hint}`));
    }
  };
  return config.routes.flatMap((route, at) => {
    checkChannels(route.to ?? [], ['routes', at]);
    for (const [step, { to }] of route.escalate.entries()) {
      const path = ['routes', at, 'escalate', step];
      checkChannels(to, path);
      if (to.every((name) => (route.to ?? names).includes(name))) {
        problems.push(
          config.problem(path, 'this adds no channel to the route\'s own "to"; to repeat a message, use "remind"'),
        );
      }
    }
    const locate: Locate = (message) => config.problem(['routes', at, 'match'], message);
    return attempt(() => compileRoute(route, `routes[${at}]`, names), locate, problems);
  });
}

function checkRoutineSummary(
  config: PolicySources['config'],
  channels: readonly ChannelTraits[],
  problems: Problem[],
): RoutineSummarySettings | undefined {
  const names = channels.filter(({ audience }) => audience === 'people').map(({ name }) => name);
  for (const [at, name] of config.routineSummary?.to.entries() ?? []) {
    if (names.includes(name)) continue;
    const message = `no channel for people is named "${name}"${didYouMean(name, names)}`;
    problems.push(config.problem(['routineSummary', 'to', at], message));
  }
  return config.routineSummary;
}

/** Checks silences or tunings, and gives each an id. */
function checkListed<Item extends { id?: string; match: Match }>(
  key: string,
  items: readonly Item[],
  limit: number,
  config: PolicySources['config'],
  problems: Problem[],
): (Item & { id: string; configured: true })[] {
  if (items.length > limit) problems.push(config.problem([key], `more than the limit of ${limit} ${key}`));
  const ids = new Set<string>();
  return items.map((item, at) => {
    const { id = `config-${at + 1}` } = item;
    if (ids.has(id)) problems.push(config.problem([key, at], `the id "${id}" is given twice`));
    ids.add(id);
    const locate: Locate = (message) => config.problem([key, at, 'match'], message);
    attempt(() => compileMatch(item.match), locate, problems);
    return { ...item, id, configured: true };
  });
}
