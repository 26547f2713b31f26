import { argumentsProblem } from '../../../network/forward/arguments.ts';
import { LeftOut, type Line, type Remarks } from '../conversion.ts';
import { type CommandLine, shellWords } from '../shell-words.ts';
import { pieceFor, VARIABLE } from './format.ts';
import { type ConvertedEvent, isQuiet, takesAll } from './rule.ts';

/** Characters of a private plane stand for the variables while the line is split. */
const FIRST_MARK = 0xf0000;

/** The EXEC lines, as entries of `forward`. Events with the same command share one. */
export function convertExecs(converted: ConvertedEvent[], remarks: Remarks): object[] {
  const entries = new Map<string, CommandLine & { traps?: string[]; rules?: string[] }>();
  for (const one of converted) {
    // An event that takes all traps of its OID needs no rule, and may have given way to a shipped one.
    const [filter, values] =
      takesAll(one.event) && !one.event.oid.endsWith('*')
        ? (['traps', one.traps] as const)
        : (['rules', [one.id]] as const);
    for (const line of one.event.execs) {
      const command = remarks.attempt(line, 'EXEC', () => commandOf(line, one, remarks));
      if (!command) continue;
      const key = JSON.stringify([command, filter]);
      const entry = entries.get(key) ?? command;
      entries.set(key, { ...entry, [filter]: [...new Set([...(entries.get(key)?.[filter] ?? []), ...values])] });
    }
  }
  return [...entries.values()];
}

/** Says of each EXEC line, for a rule file, whether it can be carried over. */
export function noteExecs(converted: ConvertedEvent[], remarks: Remarks): void {
  for (const one of converted) {
    for (const line of one.event.execs) {
      if (isQuiet(one.event))
        remarks.leftOut(line, 'EXEC', 'SNMPTT did not run it either, for an event that is only logged or ignored');
      else if (remarks.attempt(line, 'EXEC', () => commandOf(line, one))) {
        remarks.leftOut(
          line,
          'EXEC',
          'a rule file holds no commands; with --exec, this command prints it for "forward"',
        );
      }
    }
  }
}

/** SNMPTT puts the values in and gives the line to a shell. Here it is split first, so that no value can change it. */
function commandOf(line: Line, { event, traps }: ConvertedEvent, remarks?: Remarks): CommandLine {
  const values: string[] = [];
  const parts = line.rest.replaceAll('$Fz', () => event.format?.rest ?? '').split(VARIABLE);
  const marked = parts.map((part, at) => {
    if (at % 2 === 0) return part;
    const piece = pieceFor(part, event, traps[0] ?? '');
    const value = 'text' in piece ? piece.text : 'expression' in piece ? piece.expression : undefined;
    if (value === undefined || /\{\{(#|type)/.test(value)) throw new LeftOut(`a command cannot be given ${part}`);
    return String.fromCodePoint(FIRST_MARK + values.push(value) - 1);
  });
  const { command: words, env } = shellWords(marked.join(''));
  const fill = (word: string): string =>
    word.replace(/[\u{f0000}-\u{ffffd}]/gu, (mark) => values[(mark.codePointAt(0) ?? 0) - FIRST_MARK] ?? '');
  const command = words.map(fill);
  const problem = argumentsProblem(command);
  if (problem) throw new LeftOut(problem);
  if (Object.values(env ?? {}).some((value) => fill(value) !== value))
    throw new LeftOut('a variable of the environment cannot come from a trap');
  if (line.rest.replace(/"[^"]*"|'[^']*'/g, '').includes('$*'))
    remarks?.changed(line, 'EXEC', '$* is now one argument');
  return { command, ...(env && { env }) };
}
