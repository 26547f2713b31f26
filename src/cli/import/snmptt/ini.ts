import { InputError } from '../../../core/problem.ts';
import { findBeside } from './nodes.ts';

/** What snmptt.ini says about the events. */
export interface Ini {
  /** The snmptt.conf files that it lists. */
  files: string[];
  /** Those that cannot be found. */
  missing: string[];
  firstEventOnly: boolean;
}

/** Undefined where the text is not that of an snmptt.ini. Throws an InputError. */
export function readIni(file: string, text: string): Ini | undefined {
  if (!/^\s*(snmptt_conf_files|multiple_event)\s*=/im.test(text)) return undefined;
  const [, , block, single] =
    /^\s*snmptt_conf_files\s*=[ \t]*(?:<<(\w+)\s*$(.*?)^\s*\1\s*$|([^<\s][^\n]*))/ims.exec(text) ?? [];
  const listed = (block ?? single ?? '')
    .split('\n')
    .map((line) => line.trim())
    .filter((line) => /^[^#;]/.test(line));
  if (listed.length === 0 && /^\s*snmptt_conf_files\s*=\s*<</im.test(text) && block === undefined) {
    throw new InputError({ file, message: 'the list of snmptt_conf_files has no end' });
  }
  return {
    files: listed.flatMap((path) => findBeside(path, file) ?? []),
    missing: listed.filter((path) => findBeside(path, file) === undefined),
    firstEventOnly: !/^\s*multiple_event\s*=\s*1/im.test(text),
  };
}
