import { basename } from 'node:path';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';

const PLACEHOLDER = /\{\{\s*(.*?)\s*\}\}/g;
const VARBIND = /^(name )?\$([1-9]\d{0,3})$/;
const MAX_VALUE = 4096;

const sent = ({ varbinds }: TrapEvent): EventVarbind[] => varbinds.filter(({ enriched }) => !enriched);

const VALUES = new Map<string, (event: TrapEvent) => string>([
  ['device.name', ({ device }) => device.name],
  ['device.address', ({ origin }) => origin],
  ['source', ({ source }) => source],
  ['trap', ({ trap, trapOid }) => trap ?? trapOid],
  ['trapOid', ({ trapOid }) => trapOid],
  ['uptime', ({ uptime }) => String(uptime ?? 0)],
  [
    'values',
    (event) =>
      sent(event)
        .map(({ text }) => text)
        .join(' '),
  ],
]);

/** Programs that take an argument for code, or hand it to a shell, whatever comes first. */
const RUNS_ARGUMENTS =
  /^(ssh|rsh|su|runuser|[gmn]?awk|sed|xargs|find|eval|watch|at|script|flock|parallel|busybox|mysql|mariadb|psql|sqlite3|cmd|powershell|pwsh)(\.exe)?$/;
/** Programs that are safe once they have been given the file or the program to run. */
const RUNS_A_FILE =
  /^((ba|da|a|k|z|c|tc|fi)?sh|(perl|python|php|ruby|lua|tclsh)[\d.]*|node(js)?|expect|env|sudo|doas|nohup|nice|timeout|setsid)$/;

const hasPlaceholder = (word: string): boolean => word.search(PLACEHOLDER) >= 0;

/** Why a device's text could not safely be put into this command line; undefined if it can, or if none is. */
export function argumentsProblem(words: string[]): string | undefined {
  const first = words.findIndex(hasPlaceholder);
  if (first < 0) return undefined;
  if (first === 0) return 'the program itself cannot come from a trap';
  const names = words.flatMap((word) => Array.from(word.matchAll(PLACEHOLDER), ([, name = '']) => name));
  const unknown = names.find((name) => !VALUES.has(name) && !VARBIND.test(name));
  if (unknown !== undefined) return `{{${unknown}}} is not one of $1, name $1, ${[...VALUES.keys()].join(', ')}`;
  if (words.some((word) => /^-[^=\s]*\{\{/.test(word))) {
    return "a value from a trap cannot be a part of an option's name; make it an argument of its own, or put it after =";
  }
  // Anywhere before the first value, as in `docker exec web sh -c …`.
  const runner = words.slice(0, first).find((word, at) => {
    const program = basename(word);
    if (RUNS_A_FILE.test(program)) return !isPath(words[at + 1] ?? '');
    const isProgram = at === 0 || word.includes('/') || program === 'ssh';
    return isProgram && RUNS_ARGUMENTS.test(program);
  });
  return (
    runner && `${basename(runner)} could run a device's text as code; give the values to a script of your own instead`
  );
}

function isPath(word: string): boolean {
  return /[/.]\w/.test(word) && !/^-|[\s=(;]/.test(word) && !hasPlaceholder(word);
}

/** The command line for one trap. A value stays within its argument, on one line, and never starts an option. */
export function fillArguments(words: string[], event: TrapEvent): string[] {
  return words.map((word) => {
    const filled = word.replace(PLACEHOLDER, (_, name: string) =>
      valueFor(name, event)
        .slice(0, MAX_VALUE)
        .replace(/[\p{Cc}\u2028\u2029]+/gu, ' '),
    );
    return /^[-+@]/.test(filled) && word.startsWith('{{') ? ` ${filled}` : filled;
  });
}

function valueFor(name: string, event: TrapEvent): string {
  const [, wantsName, position] = VARBIND.exec(name) ?? [];
  if (position === undefined) return VALUES.get(name)?.(event) ?? '';
  const varbind = sent(event)[Number(position) - 1];
  return (wantsName ? (varbind?.name ?? varbind?.oid) : varbind?.text) ?? '';
}
