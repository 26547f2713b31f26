import type { Kind } from '../../core/model/about.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import type { Reading } from '../../mib/reading.ts';
import type { Health } from './labels.ts';
import { stemsOf } from './stems.ts';
import { ATTEMPTS, EQUIPMENT, IMPAIRED, LOST } from './vocabulary.ts';
import { hasAny, wordMap, wordSet } from './words.ts';

/** The words of `--#SEVERITY`, of X.733, of syslog and of traffic lights. */
const LEVELS = wordMap(`
  critical: critical fatal emergency emergencies emerg nonrecoverable catastrophic disaster cr,
  major: major severe alert error high serious urgent red mj fail, minor: minor medium moderate degrade orange mn,
  warning: warning low caution attention yellow amber indeterminate,
  info: info information informational informationnal informative notice notification notifications debug debugging
    event record trace log,
  ok: normal ok green good, cleared: clear`);

export type Level = Severity | 'ok' | 'cleared';

export const SYSLOG_LEVELS: readonly Severity[] = [
  'critical',
  'major',
  'critical',
  'major',
  'warning',
  'info',
  'info',
  'info',
];

/** What a severity's label or text says, in any spelling: `Major`, `sevMajor`, `CRITICAL(1)`, `non-critical`. */
export function levelNamed(label: string): Level | undefined {
  const stems = stemsOf(label);
  if (stems.length > 4) return undefined;
  if (/^no(t|n)?$/.test(stems[0] ?? ''))
    return stems.includes('alarm') && stems[0] === 'no' ? 'ok' : stems.includes('alarm') ? 'info' : undefined;
  const levels = stems.flatMap((stem) => (LEVELS.get(stem) as Level | undefined) ?? []);
  // In `alertMinor` and `highWarning`, the first word is not the level.
  return levels.includes('cleared')
    ? 'cleared'
    : (levels.findLast((_, at) => at === 0 || !/^(event|log|error|alert|high|low)$/.test(stems.at(-1) ?? '')) ??
        levels[0]);
}

export function severityNamed(label: string): Severity | undefined {
  const level = levelNamed(label);
  return level === 'ok' || level === 'cleared' ? 'info' : level;
}

export function worse(one: Severity, other: Severity): Severity {
  return severityRank(other) > severityRank(one) ? other : one;
}

const DIRE = wordSet('critical fatal emergency nonrecoverable smoke fire panic gasp epo');
const EARLY = wordSet('warning approach');
const EXCESS = wordSet('abnormal over high exceed hot above under low below threshold rise out too');
const VITAL = wordSet('temperature voltage battery fan supply power current');
const RESOURCES = wordSet('cpu memory disk space humidity load volume storage');
const PRESSING = wordSet('exceed expire block flood dos ddos spoof congestion suspend');
const MESSAGES = wordSet('packet pkt frame message msg lookup query send write read add create delete set get parse');

/** By what failed: `major` where a link, a neighbour or a part is lost, `minor` where something needs mending. */
export function severityOfWords(stems: readonly string[], kind?: Kind): Severity {
  if (hasAny(stems, DIRE)) return 'critical';
  if (stems.includes('major') || /\bred (alarm|alert)/.test(stems.join(' '))) return 'major';
  if (stems.includes('minor')) return 'minor';
  if (hasAny(stems, EARLY)) return 'warning';
  if (stems.includes('battery') && (stems.includes('low') || stems.includes('exhaust')))
    return kind === 'mains' ? 'critical' : 'major';
  const isPart =
    kind !== undefined || hasAny(stems, EQUIPMENT) || (stems.includes('interface') && stems.includes('inactive'));
  const isDenied = stems.some((stem) => stem === 'not' || stem === 'no');
  const isGone = stems.some((stem) => /^(down|unreachable|unavailable|offline|dead|exhaust)$/.test(stem));
  if (!isPart && !isGone && (hasAny(stems, ATTEMPTS) || hasAny(stems, MESSAGES)))
    return hasAny(stems, ACCESS) || !hasAny(stems, LOST) ? 'warning' : 'minor';
  if (hasAny(stems, LOST) || kind === 'mains' || kind === 'session') return 'major';
  if (hasAny(stems, EXCESS) && hasAny(stems, VITAL)) return 'major';
  if (isPart && stems.some((stem) => /^(remove|off|stop|inactive|bad|error|abnormal|overload)$/.test(stem)))
    return 'major';
  if (
    isDenied &&
    stems.some((stem) => /^(available|reachable|responding|response|present|operational|connect)$/.test(stem))
  )
    return 'major';
  if (hasAny(stems, IMPAIRED) || isDenied || isPart || stems.includes('failover') || stems.includes('switchover'))
    return 'minor';
  return (hasAny(stems, EXCESS) && hasAny(stems, RESOURCES)) || hasAny(stems, PRESSING) ? 'minor' : 'warning';
}

export const ACCESS = wordSet(
  'login logout auth user client station sta subscriber call password request req packet pkt',
);

export function isFaultLevel(level: Level | undefined): level is Exclude<Severity, 'info'> {
  return level !== undefined && level !== 'ok' && level !== 'cleared' && level !== 'info';
}

const GONE = wordSet('not no non off stop inactive disable bad error');

/** By the state's own word where that is a level, and else by how far the thing is gone. */
export function severityOfState(
  label: string,
  health: Health,
  { severity, inverted, attempt, kind, title }: Reading,
): Severity {
  const stems = stemsOf(label);
  // A module gives a trap the severity of its worst state.
  const usual = severity === 'critical' && !inverted ? 'major' : worse(severity, 'warning');
  if (health !== 'bad') return kind === 'session' ? usual : 'warning';
  if (hasAny(stems, DIRE)) return 'critical';
  const named = (['major', 'minor', 'warning'] as const).find((level) => stems.includes(level));
  if (named) return named;
  if (attempt) return worse(usual, 'minor');
  if (hasAny(stems, LOST) || (!inverted && stems.includes('red'))) return worse(usual, 'major');
  if (stems.includes('degrade')) return 'minor';
  if (!inverted && hasAny(stems, GONE))
    return worse(usual, kind || hasAny(stemsOf(title), EQUIPMENT) ? 'major' : 'minor');
  return worse(usual, severityOfWords(stems, kind));
}
