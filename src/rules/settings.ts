import { z } from 'zod';
import { DAY, HOUR } from '../core/duration.ts';
import { duration, flag, whole } from '../core/input/fields.ts';

export const period = duration.refine((value) => value > 0, { error: 'expected a duration longer than 0' });

export const ruleSettings = {
  shippedRules: flag.default(true).describe('Whether the rules that ship with Trapline apply'),
  vendorPacks: flag.default(true).describe("Whether those for vendors' own traps, in rules/vendors, are among them"),
  automatic: z
    .strictObject({
      enabled: flag.default(true).describe('Whether a trap that no rule names becomes an alert'),
      reading: flag
        .default(true)
        .describe('Whether its words, severity and state are worked out, and notes are routine'),
      pairs: flag.default(true).describe('Whether a recovery trap clears the alert of its problem trap'),
      expire: period.default(HOUR).describe('How long after its last trap an alert resolves'),
      expirePaired: period.default(DAY).describe('The same, for an alert that a recovery trap can clear'),
    })
    .prefault({})
    .describe('Alerts for traps that no rule names'),
  stale: z
    .strictObject({
      uptime: flag.default(true).describe("Whether sysUpTime orders a device's traps and shows its restarts"),
      afterRestart: duration
        .default(HOUR)
        .describe(
          "How long after its device's restart an alert ends, unless raised again; with 0s, restarts change nothing",
        ),
      newsAfter: duration
        .default(HOUR)
        .describe('A raise this long after the last is told again, as are repeated restarts; with 0s, neither is'),
    })
    .prefault({})
    .describe('What keeps alerts true when traps are late or lost'),
  alertLimits: z
    .strictObject({
      total: whole(10, 100_000_000).default(250_000).describe('Most keys that the rules track at once'),
      perDevice: whole(1, 100_000_000).default(20_000).describe('Most keys that they track on one device'),
    })
    .prefault({})
    .describe('Past these, raises are counted on an overflow alert'),
};

/** Dispatch declares `routine`. */
export type RuleSettings = z.output<z.ZodObject<typeof ruleSettings>> & { routine?: boolean };
