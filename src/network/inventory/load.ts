import { z } from 'zod';
import type { Path } from '../../core/input/schema-problems.ts';
import { YamlFile } from '../../core/input/yaml-file.ts';
import { InputError } from '../../core/problem.ts';
import { decodeFile, MEBIBYTE, readBoundedFile } from '../../core/text-file.ts';
import { rowReader } from './columns.ts';
import { readCsv } from './csv.ts';
import { inventoryOf, type Row } from './entries.ts';
import { type WrittenDevice, writtenDeviceSchema } from './entry-schema.ts';
import { Inventory } from './inventory.ts';

const MAX_BYTES = 32 * MEBIBYTE;
/** How .xlsx, .ods and .xls files start. */
const WORKBOOK = /^(504b0304|d0cf11e0)/;

const deviceList = z.array(writtenDeviceSchema);
const inventoryFile = z.union([deviceList, z.strictObject({ devices: deviceList.default([]) })]);

/** Throws an InputError. */
export function loadInventory({ devices: file }: { devices?: string | undefined }): Inventory {
  if (file === undefined) return new Inventory([]);
  const bytes = readBoundedFile(file, MAX_BYTES);
  if (WORKBOOK.test(bytes.toString('hex', 0, 4))) {
    throw new InputError({ file, message: 'this is a workbook; save its sheet as CSV' });
  }
  const text = decodeFile(file, bytes);
  if (!/\.(ya?ml|json)$/i.test(file)) return inventoryOf(readCsv(file, text));
  const yaml = new YamlFile(file, text);
  const content = yaml.parse(inventoryFile);
  return Array.isArray(content) ? yamlInventory(content, yaml, []) : yamlInventory(content.devices, yaml, ['devices']);
}

/** The inventory that a YAML file lists at `path`. Throws an InputError. */
export function yamlInventory(devices: WrittenDevice[], yaml: YamlFile, path: Path): Inventory {
  return inventoryOf(
    devices.map(({ address = [], addresses = [], labels, ...others }, at): Row => {
      const cells = Object.values(others).map((value) => String(value).trim());
      const row = rowReader(Object.keys(others))(cells, { file: yaml.file, line: yaml.lineOf([...path, at]) });
      return { ...row, addresses: [...address, ...addresses, ...row.addresses], labels: { ...row.labels, ...labels } };
    }),
  );
}
