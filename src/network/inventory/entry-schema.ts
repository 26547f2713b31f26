import { z } from 'zod';
import { listOf, text } from '../../core/input/fields.ts';

/** A device as YAML gives it. As in CSV, any other key is a label. */
export const writtenDeviceSchema = z
  .object({
    name: text.optional(),
    address: listOf(text).optional().describe('Addresses and subnets'),
    addresses: listOf(text).optional().describe('The same as address'),
    parent: text.optional().describe('The device that this one is reached through'),
    timeZone: text.optional(),
    encoding: text.optional().describe('How to read its strings where they are not UTF-8'),
    labels: z.record(z.string(), text).optional(),
  })
  .catchall(text);

export type WrittenDevice = z.output<typeof writtenDeviceSchema>;
