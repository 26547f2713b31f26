import { z } from 'zod';
import { listOf, oneOf, text } from '../../core/input/fields.ts';
import { FIELDS } from './headings.ts';

const layout = z.strictObject({
  columns: z
    .record(z.string(), oneOf([...FIELDS, 'label', 'ignore']))
    .optional()
    .describe('What to take a column for, by its heading'),
  sheets: listOf(text).optional().describe('The sheets of a workbook to read; by default each that lists devices'),
});

export const inventorySettings = {
  devices: text.optional().describe('The inventory, as CSV, .xlsx, JSON or YAML'),
  inventory: layout.optional().describe('How to read "devices", where its headings do not say'),
};

export type InventoryLayout = z.output<typeof layout>;
