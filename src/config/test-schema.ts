import { z } from 'zod';
import { duration, flag, listOf, parsed, severity, text, whole } from '../core/input/fields.ts';
import { parseTime } from '../core/local-time.ts';
import { writtenDeviceSchema } from '../network/inventory/entry-schema.ts';

const values = z.record(z.string(), text);

const expectedAlert = z.strictObject({
  rule: text.optional(),
  device: text.optional(),
  key: values.optional().describe('Some or all parts of its key'),
  severity: severity.optional(),
  summary: text.optional().describe('The whole summary; * stands for any text'),
  count: whole(0, Number.MAX_SAFE_INTEGER).optional(),
  flapping: flag.optional(),
  labels: values.optional().describe('Some of its labels'),
  suppressedBy: text.optional().describe('The rule of the alert that explains it, or "none"'),
  silenced: flag.optional(),
  routine: flag.optional(),
});

const expectedIncident = z.strictObject({
  summary: text.optional().describe('The whole summary; * stands for any text'),
  severity: severity.optional(),
  devices: listOf(text).optional().describe('All of its devices'),
  alerts: whole(1, 10_000_000).optional().describe('How many alerts it has had'),
});

const expectedMessage = z.strictObject({
  channel: text.optional(),
  contains: listOf(text).optional().describe('Pieces of its text'),
  alerts: whole(0, 10_000_000).optional().describe('How many alerts it is about'),
});

const step = z
  .strictObject({
    at: duration.optional().describe('Time since the start of the test; that of the step before if left out'),
    trap: text.optional().describe('A trap to send, by name or OID'),
    from: text.optional().describe('The name or address of the device that sends it'),
    values: values.optional().describe('Its varbinds, such as ifIndex: 3 or ifOperStatus.3: down'),
    repeat: whole(1, 100_000).optional().describe('How many times it is sent'),
    every: duration.optional().describe('Time between repeats'),
    firing: listOf(expectedAlert).optional().describe('Every alert that is firing now'),
    resolved: listOf(expectedAlert).optional().describe('Alerts that must be resolved now'),
    incidents: listOf(expectedIncident).optional().describe('Every incident that is firing now'),
    messages: z
      .union([whole(0, 1_000_000), z.array(expectedMessage)], { error: 'expected a number or a list of messages' })
      .optional()
      .describe('Every message since the last step that gave "messages", or their number'),
  })
  .refine((given) => given.trap !== undefined || !(given.from ?? given.values ?? given.repeat ?? given.every), {
    error: '"from", "values", "repeat" and "every" go with a "trap"',
  });

const start = parsed('a time with its offset, such as 2026-01-05T10:00:00Z', (written) => {
  const time = parseTime(written);
  return time?.offset === undefined ? null : time.wall - time.offset;
});

const ruleTest = z.strictObject({
  name: text,
  requires: listOf(text).default([]).describe('MIB modules without which the test is skipped'),
  start: start.prefault('2026-01-05T10:00:00Z').describe('What the clock shows at the start'),
  devices: listOf(writtenDeviceSchema).optional().describe('An inventory, in place of the configured one'),
  steps: z
    .array(step)
    .refine(
      (steps) => steps.some((one) => (one.firing ?? one.resolved ?? one.incidents ?? one.messages) !== undefined),
      {
        error: 'no step expects anything: add "firing", "resolved", "incidents" or "messages"',
      },
    ),
});

export const ruleTestKeys = {
  tests: listOf(ruleTest).default([]).describe('Timed traps with the alerts and messages to expect'),
};

export type RuleTest = z.output<typeof ruleTest>;
export type TestStep = z.output<typeof step>;
export type ExpectedAlert = z.output<typeof expectedAlert>;
export type ExpectedMessage = z.output<typeof expectedMessage>;
export type ExpectedIncident = z.output<typeof expectedIncident>;
