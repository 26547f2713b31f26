import { statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { InputError } from '../../../core/problem.ts';
import { readTextFile } from '../../../core/text-file.ts';
import { LeftOut, type Line, type Remarks } from '../conversion.ts';
import { isAddressSet } from './match.ts';

/** The condition on `device` that the NODES lines of an event make, if any. Throws LeftOut. */
export function deviceCondition(lines: Line[], remarks: Remarks): string[] | { not: string[] } | undefined {
  const devices: string[] = [];
  let negative = false;
  for (const line of lines) {
    const words = line.rest.replace(/\s*=\s*/g, '=').split(/\s+/);
    const entries = words.flatMap((word) => (/[/\\]/.test(word) && !isAddressSet(word) ? nodesIn(word, line) : word));
    const nodes = entries.filter((entry) => entry !== '' && !/^mode=/i.test(entry));
    negative ||= entries.some((entry) => /^mode=neg/i.test(entry));
    if (!nodes.every(isAddressSet)) {
      remarks.changed(line, 'NODES', 'a host name now stands for the device of that name in the inventory, not in DNS');
    }
    for (const node of nodes) devices.push(node);
  }
  if (devices.length === 0) return undefined;
  return negative ? { not: devices } : devices;
}

/** A set of files copied from another host is often in one folder, so a file is looked for there too. */
export function findBeside(path: string, namedIn = '.'): string | undefined {
  const folder = dirname(namedIn);
  const portable = path.replaceAll('\\', '/');
  return [resolve(folder, portable), resolve(folder, basename(portable))].find(isFile);
}

function nodesIn(path: string, line: Line): string[] {
  const file = findBeside(path, line.file);
  if (file === undefined) throw new LeftOut(`${path}, on line ${line.line}, is neither a subnet nor a file`);
  try {
    return readTextFile(file).replace(/#.*/g, '').split(/\s+/);
  } catch (error) {
    throw error instanceof InputError ? new LeftOut(error.message) : error;
  }
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
