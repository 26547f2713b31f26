import { z } from 'zod';
import { decimal, duration, flag, listOf, oneOf, severity, text, whole } from '../core/input/fields.ts';
import type { YamlFile } from '../core/input/yaml-file.ts';
import { KINDS } from '../core/model/about.ts';
import { period } from './settings.ts';

/** A window keeps the time of each raise or change in it, and stores them all with every trap. */
const MAX_THRESHOLD = 1000;
const MAX_FLAP_CHANGES = 100;

function someOf<Item extends z.ZodType>(item: Item): z.ZodType<z.output<Item>[]> {
  return listOf(item).refine((items) => items.length > 0, { error: 'expected at least one' });
}

const word = text.transform((value) => value.trim());

const comparisons = {
  eq: someOf(text).optional().describe('Is one of these'),
  ne: someOf(text).optional().describe('Is present, and none of these'),
  gt: decimal.optional(),
  gte: decimal.optional(),
  lt: decimal.optional(),
  lte: decimal.optional(),
  matches: text.optional().describe('An RE2 regular expression, found anywhere in the readable value'),
  present: flag.optional().describe('Whether the trap carries it at all'),
};

/** A value or a list of values is short for `{ eq: … }`. */
function comparing<Shape extends z.ZodRawShape>(shape: Shape) {
  const written = z.strictObject(shape).refine((value) => Object.keys(value).length > 0, {
    error: `expected a value, a list or one of ${Object.keys(shape).join(', ')}`,
    when: ({ issues }) => issues.length === 0,
  });
  return z.union([text, z.array(text).min(1, 'expected at least one'), written], {
    error: 'expected a value, a list of values or a comparison such as { gt: 5 }',
  });
}

const condition = comparing({
  ...comparisons,
  not: comparing(comparisons).optional().describe('Holds where this does not, a missing varbind included'),
});

const traps = someOf(word).describe('Names, MODULE::names or OIDs; an OID may end in .*');

const filter = {
  where: z.record(z.string(), condition).optional().describe('What each varbind must be'),
  when: text.optional().describe('A CEL expression that must be true'),
};

const anyKey = flag.optional().describe("Applies to all of the rule's keys on the device");

const anyKeyOrParts = z
  .union([flag, z.array(word).min(1, 'expected at least one')], {
    error: 'expected true, false or a list of parts of the key',
  })
  .optional()
  .describe("Applies to all of the rule's keys on the device, or to any value of the listed parts");

/** A trap's name alone is short for `{ trap: name }`. */
function matchers<Shape extends z.ZodRawShape>(shape: Shape) {
  const full = z.strictObject({ trap: traps, ...filter, ...shape });
  return someOf(z.union([word, full], { error: 'expected a trap, or keys such as trap and where' }));
}

/** Refuses a case by its shape, so that the case gets complaints of its own. */
const severityWord = z
  .string()
  .transform((value): unknown => value)
  .pipe(severity);

const severityCase = z.strictObject({ trap: traps.optional(), ...filter, is: severity });

const routineWord = z.union([flag, z.literal('port')], { error: 'expected true, false or port' });

const routineCase = z.strictObject({
  trap: traps.optional(),
  ...filter,
  is: routineWord,
  because: text.optional().describe('Why, in words for people'),
});

const keySource = z.union(
  [word, z.strictObject({ of: word, matches: text.describe('An RE2 expression, whose first group is the value') })],
  { error: 'expected a varbind, or a piece of its text, such as { of: $1, matches: "peer (.+)" }' },
);

const keyPart = z.union([word, z.record(z.string(), someOf(keySource))], {
  error: 'expected a varbind, or a name of your own with its varbind, such as { port: $1 }',
});

const about = z.strictObject({
  kind: oneOf(KINDS).optional().describe('What kind of thing has the fault'),
  ifIndex: text.optional().describe("The interface; by default the trap's own ifIndex"),
  interface: text.optional().describe("The interface's name"),
  address: text.optional().describe("The device's own address on that interface"),
  neighbor: text.optional().describe('The address of the far end'),
  routerId: text.optional().describe('The router ID of the far end'),
  ring: text.optional(),
  slot: text.optional().describe('The slot, stack member or PoE group'),
  port: text.optional().describe('The number of a port in that slot'),
});

const verifySchema = z.strictObject({
  read: word.describe('The object to ask the device for, by name or OID'),
  instance: listOf(word).optional().describe('The parts of the key that make its instance; all of them if left out'),
  clear: someOf(word).describe('The values that end the alert'),
});

export const requiredModules = listOf(word).optional().describe('Applies only while all these MIB modules are loaded');

export const ruleSchema = z.strictObject({
  id: word
    .refine((id) => /^[\p{L}\p{N}_][\p{L}\p{N}_./-]{0,127}$/u.test(id), {
      error: 'expected up to 128 letters, digits, "-", "_", "." and "/"',
    })
    .describe('Names the rule in alerts and routes; that of a shipped rule overrides it'),
  description: text.optional(),
  enabled: flag.optional().describe('With false, the traps of this rule raise nothing'),
  requires: requiredModules,
  raise: matchers({}).optional().describe('The traps that report the problem'),
  trap: traps.optional().describe('Short for raise: { trap: … }'),
  ...filter,
  clear: matchers({ anyKey: anyKeyOrParts }).optional().describe('The traps that end it'),
  after: z
    .strictObject({ trap: traps, ...filter, within: period, anyKey })
    .optional()
    .describe('A raise counts only if this trap came first, for the same key'),
  key: listOf(keyPart)
    .optional()
    .describe('The varbinds or indexes that tell one alert on a device from another, or auto'),
  severity: someOf(z.union([severityWord, severityCase]))
    .optional()
    .describe('A severity, or cases of which the first that fits counts'),
  summary: text.optional().describe('One line, with {{varbind}} for values'),
  labels: z.record(z.string(), text).optional().describe('Added to the labels of the device; may hold {{varbind}}'),
  about: about.optional().describe('What joins its alerts to others of the same fault; may hold {{varbind}}'),
  routine: z
    .union([routineWord, someOf(routineCase)], {
      error: 'expected true, false, port, or cases such as { where: …, is: true }',
    })
    .optional()
    .describe(
      'Whether its alerts are kept from people; port, to judge by the port; or cases, of which the first that fits counts',
    ),
  verify: verifySchema.optional().describe('How a poll can tell that the problem is over'),
  news: flag.optional().describe('Whether a raise with another summary rewords a firing alert, and is told'),
  runbook: z.url({ protocol: /^https?$/, error: 'expected an http or https link' }).optional(),
  for: duration.optional().describe('Fire only if no clear came in this time'),
  threshold: z
    .strictObject({ count: whole(1, MAX_THRESHOLD), within: period })
    .optional()
    .describe('Fire on this many raises within a sliding time'),
  absent: period.optional().describe('Fire when the trap, once seen, stays away this long'),
  flap: z
    .strictObject({ changes: whole(2, MAX_FLAP_CHANGES), within: period })
    .optional()
    .describe('After this many changes within this time, stay firing until it is quiet'),
  expire: period.optional().describe('Resolve after this long with no raise'),
  drop: flag.optional().describe('Count and log the trap, and raise nothing'),
  fallback: flag.optional().describe('Apply only to traps that no other rule names'),
  continue: flag.optional().describe('Leave its traps to shipped rules and automatic alerts as well'),
});

export type RuleSpec = z.output<typeof ruleSchema>;
export type ConditionSpec = z.output<typeof condition>;
export type FilterSpec = Pick<RuleSpec, 'where' | 'when'>;

/** What the rule engine reads of a rule file. */
export interface RuleSource {
  /** Of a vendor pack. */
  readonly pack?: PackFacts;
  readonly yaml: YamlFile;
  shipped: boolean;
  requires?: z.output<typeof requiredModules>;
  rules: RuleSpec[];
}

/** What is known of a vendor pack before its rules are read. */
export interface PackFacts {
  /** The OIDs that its traps lie under, each with its last dot. */
  readonly under: readonly string[];
  readonly ids: readonly string[];
  /** Further traps for other shipped rules, by their ids. Reading this reads the pack. */
  readonly additions: readonly RuleSpec[];
}
