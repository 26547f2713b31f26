import type { z } from 'zod';
import type { LoadedConfig } from '../../config/loaded-config.ts';
import { listOf, severity } from '../../core/input/fields.ts';
import { type Severity, severityRank } from '../../core/model/severity.ts';
import { wildcard } from '../../dispatch/policy/match.ts';
import type { TrapEvent } from '../../mib/event.ts';
import { eventJson } from '../../mib/query/event-json.ts';
import type { Classification } from '../../rules/rule-set.ts';
import { parseOid } from '../../snmp/oids.ts';
import { pastTime, searchWords, shortText } from '../fields.ts';
import { type TrapLog, trapId } from './log.ts';
import type { LoggedTrap } from './partition-cursor.ts';
import type { Trap } from './responses.ts';

export const trapFilterFields = {
  device: listOf(shortText).optional().describe('Any of these names or addresses; * stands for any text'),
  trap: listOf(shortText).optional().describe('Any of these names, or at or below these OIDs; * stands for any text'),
  severity: listOf(severity).optional().describe('It raises an alert of one of these severities'),
  minSeverity: severity.optional().describe('It raises an alert of this severity or a higher one'),
  text: shortText.optional().describe('Words that must all be in its device, names, OIDs or values'),
  alert: shortText.optional().describe('It raises or clears the alert with this id'),
};

export const trapTimeFields = {
  from: pastTime.optional().describe('Received at or after: an ISO time, or an age such as 15m'),
  until: pastTime.optional().describe('Received at or before'),
};

export type TrapFilter = z.output<z.ZodObject<typeof trapFilterFields & typeof trapTimeFields>>;

function anyCase(pattern: string): (text: string) => boolean {
  const fits = wildcard(pattern.toLowerCase());
  return (text) => fits(text.toLowerCase());
}

function trapTest(written: string): (event: TrapEvent) => boolean {
  const oid = parseOid(written);
  if (oid) return ({ trapOid }) => trapOid === oid || trapOid.startsWith(`${oid}.`);
  const fits = anyCase(written);
  if (written.includes('::')) return ({ trap, module }) => fits(`${module}::${trap}`);
  return ({ trap, trapOid }) => fits(trap ?? trapOid);
}

function searchable({ device, source, trap, trapOid, varbinds }: TrapEvent): string {
  let all = `${device.name} ${source} ${trap ?? ''} ${trapOid}`;
  for (const { name, oid, text, index } of varbinds) {
    all += ` ${name ?? oid}=${text}`;
    for (const part in index) all += ` ${part}=${index[part]}`;
  }
  return all.toLowerCase();
}

function severityOf(verdicts: Classification[]): Severity | null {
  const raised = verdicts.flatMap((verdict) => (verdict.role === 'raise' ? [verdict.severity] : []));
  return raised.sort((a, b) => severityRank(b) - severityRank(a))[0] ?? null;
}

/** Gives the event of a trap that passes, else null. It decodes a trap only once the cheap tests have passed. */
export function compileTrapFilter(
  filter: TrapFilter,
  log: TrapLog,
  { inventory, rules }: LoadedConfig,
): (logged: LoggedTrap) => TrapEvent | null {
  const { until = Number.POSITIVE_INFINITY, alert, minSeverity } = filter;
  const from = Math.max(filter.from ?? 0, log.bounds.oldest);
  const devices = filter.device?.map(anyCase);
  const traps = filter.trap?.map(trapTest);
  const words = searchWords(filter.text);

  const isFromDevice = ({ origin, source }: LoggedTrap): boolean =>
    !devices || devices.some((fits) => fits(inventory.deviceAt(origin).name) || fits(origin) || fits(source));
  const hasWords = (event: TrapEvent): boolean => {
    const all = searchable(event);
    return words.every((word) => all.includes(word));
  };
  const fitsRules = (event: TrapEvent): boolean => {
    const verdicts = rules.classify(event);
    if (alert && !verdicts.some(({ alertId }) => alertId === alert)) return false;
    const raised = severityOf(verdicts);
    if (filter.severity && !(raised && filter.severity.includes(raised))) return false;
    return !minSeverity || (raised !== null && severityRank(raised) >= severityRank(minSeverity));
  };

  return (logged) => {
    if (logged.receivedAt < from || logged.receivedAt > until || !isFromDevice(logged)) return null;
    const event = log.event(logged);
    if (traps && !traps.some((fits) => fits(event))) return null;
    if (words.length > 0 && !hasWords(event)) return null;
    return (alert ?? filter.severity ?? minSeverity) && !fitsRules(event) ? null : event;
  };
}

export function trapJson(logged: LoggedTrap, event: TrapEvent, { mibs, rules }: LoadedConfig): Trap {
  const verdicts = rules.classify(event);
  return {
    id: trapId(logged),
    ...eventJson(event, mibs),
    severity: severityOf(verdicts),
    rules: verdicts.map(({ rule, role, alertId, key }) => ({
      rule,
      role,
      key,
      alert: role === 'drop' ? undefined : alertId,
    })),
  };
}
