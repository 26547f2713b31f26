import type { SnmpttEvent } from './events.ts';

export interface Format {
  summary: string;
  /** The references that the text shows. Traps that differ in them were different lines in SNMPTT's log. */
  shown: string[];
  /** Variables that have no counterpart and now stand for nothing. */
  lost: string[];
}

export type Piece = { text: string } | { expression: string; shows?: string } | { lost: true };

export const VARIABLE =
  /(\$(?:[+-]?(?:\*|[1-9]\d*)|(?:v|pu?)[1-9]\d*|a[ARr]|B[eEun]|F[afnrtz]|[$#@AcCDeEGHijNoOrRsSTxX]))/;

/** Variables that name what a rule can refer to. */
export const REFERENCES = new Map([
  ['$A', 'device.name'],
  ['$R', 'device.name'],
  ['$r', 'device.name'],
  ['$aA', 'device.address'],
  ['$aR', 'source'],
  ['$ar', 'source'],
  ['$O', 'trap'],
]);

/** A FORMAT line as a rule's summary. `oid` is the event's, with no leading dot. */
export function convertFormat(format: string, event: SnmpttEvent, oid: string): Format {
  const shown = new Set<string>();
  const lost = new Set<string>();
  let summary = '';
  let text = '';
  for (const [at, part] of format.split(VARIABLE).entries()) {
    const piece = at % 2 === 0 ? { text: part } : pieceFor(part, event, oid);
    if ('text' in piece) text += piece.text;
    else if ('lost' in piece) lost.add(part);
    else {
      // Handlebars takes one backslash off the end of text that comes before an expression.
      summary += literal(text).replace(/\\$/, '\\\\') + piece.expression;
      text = '';
      if (piece.shows) shown.add(piece.shows);
    }
  }
  return { summary: (summary + literal(text)).trim(), shown: [...shown], lost: [...lost] };
}

/** Text in which Handlebars finds no expression, whatever stands beside it. */
export function literal(text: string): string {
  return text.replace(/(\\?)([{}]+)/g, (whole, backslash: string, braces: string, at: number) => {
    const harmless = braces.length === 1 && at > 0 && at + whole.length < text.length && !backslash;
    return harmless ? whole : `${backslash}${backslash}{{"${braces}"}}`;
  });
}

/** `$n`, `$+n` and `$-n`, by their sign. */
function varbindText(sign: string, varbind: string): string {
  if (sign === '+') return `{{name ${varbind}}}:{{${varbind}}}`;
  return sign === '-' ? `{{name ${varbind}}} ({{type ${varbind}}}):{{${varbind}}}` : `{{${varbind}}}`;
}

export function pieceFor(variable: string, event: SnmpttEvent, oid: string): Piece {
  const reference = REFERENCES.get(variable);
  if (reference) return { expression: `{{${reference}}}` };
  const [, sign = '', position] = /^\$([+v-]?)(\d+|\*)$/.exec(variable) ?? [];
  if (sign === 'v') return { expression: `{{name $${position}}}` };
  if (position === '*') {
    const each = `{{#each varbinds}}{{#unless (eq @position 1)}} {{/unless}}${varbindText(sign, 'this')}{{/each}}`;
    return { expression: sign ? each : '{{values}}', shows: 'values' };
  }
  if (position) return { expression: varbindText(sign, `$${position}`), shows: `$${position}` };
  if (variable === '$o') return { expression: '.{{trapOid}}' };
  if (variable === '$T') return { expression: '{{uptime}}' };
  const text = constantsOf(event, oid)[variable];
  return text === undefined ? { lost: true } : { text };
}

/** What SNMPTT works out from the EVENT line alone. */
function constantsOf({ name, category, severity }: SnmpttEvent, oid: string): Record<string, string> {
  const blanks = { $Fa: '', $Ff: ' ', $Fn: ' ', $Fr: ' ', $Ft: ' ' };
  const constants = { ...blanks, $$: '$', $N: name, $c: category, $s: severity, $i: `.${oid}` };
  const [, enterprise, number] = /^(.+?)(?:\.0)?\.(\d+)$/.exec(oid) ?? [];
  if (enterprise === undefined || number === undefined) return constants;
  if (enterprise === '1.3.6.1.6.3.1.1.5') return { ...constants, $G: number, $S: '0' };
  const lastArc = enterprise.slice(enterprise.lastIndexOf('.') + 1);
  return { ...constants, $G: '0', $S: number, $e: `.${enterprise}`, $E: `.${enterprise}`, $j: lastArc };
}
