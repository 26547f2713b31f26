import type { Labels } from '../../core/model/device.ts';
import { didYouMean } from '../../core/nearest.ts';
import { errorMessage } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import type { EventVarbind, TrapEvent } from '../../mib/event.ts';
import { type Found, listValues, numberOf, oneLine, readableVarbinds, shownVarbinds, textOf } from '../values.ts';
import { labelsFor } from './labels.ts';
import { all, named, words } from './phrases.ts';
import { compileReference, readNamed } from './reference.ts';
import { report, type Scope, whenNeeded } from './scope.ts';

// Handlebars parses a summary, and this file runs it. Handlebars' own compiler takes a millisecond a template, adds
// adjacent numbers together, and cannot say which names a template reads.

export type Template = (event: TrapEvent, key: Labels) => string;

interface Context {
  event: TrapEvent;
  key: Labels;
  /** Inside `each`. */
  item?: EventVarbind;
}

type Part = (context: Context) => Found | undefined;
type Helper = (values: (Found | undefined)[]) => Found | undefined;

type Expression =
  | { type: 'PathExpression'; original: string; parts: string[] }
  | { type: 'StringLiteral' | 'NumberLiteral' | 'BooleanLiteral' | 'NullLiteral' | 'UndefinedLiteral'; value?: unknown }
  | ({ type: 'SubExpression' } & Call);

interface Call {
  path: Expression;
  params: Expression[];
}

type Statement =
  | { type: 'ContentStatement'; value: string }
  | { type: 'CommentStatement' | 'PartialStatement' }
  | ({ type: 'MustacheStatement' } & Call)
  | ({ type: 'BlockStatement'; program?: Program; inverse?: Program } & Call);

interface Program {
  body: Statement[];
}

const MAX_LENGTH = 4000;

function ofVarbind(pick: (varbind: EventVarbind) => Found): Helper {
  return ([found]) => (typeof found === 'object' ? pick(found) : found);
}

function equals(found: Found | undefined, other: Found | undefined): boolean {
  if (found === undefined || other === undefined) return false;
  return textOf(found) === textOf(other) || (typeof other === 'number' && numberOf(found) === other);
}

const HELPERS = new Map<string, Helper>([
  ['first', (values) => values.find((value) => textOf(value) !== '')],
  ['eq', ([found, ...others]) => (others.some((other) => equals(found, other)) ? 'true' : '')],
  ['all', all],
  ['named', named],
  ['words', words],
  ['upper', ([found]) => textOf(found).toUpperCase()],
  ['lower', ([found]) => textOf(found).toLowerCase()],
  ['raw', ofVarbind(({ raw }) => raw ?? '')],
  ['name', ofVarbind(({ name, oid }) => name ?? oid)],
  ['oid', ofVarbind(({ oid }) => oid)],
  ['type', ofVarbind(({ type }) => type)],
]);

const VARIABLES = new Map<string, Part>([
  ['interface', ({ event }) => interfaceName(event)],
  ['varbinds', ({ event }) => listValues(readableVarbinds(event))],
  ['this', ({ item }) => item],
  ['@position', ({ event, item }) => item && event.varbinds.indexOf(item) + 1],
]);

function interfaceName(event: TrapEvent): string {
  const value = (name: string): string => textOf(readNamed(event, name));
  const index = value('ifIndex');
  const name = value('ifName') || value('ifDescr') || (index ? `ifIndex ${index}` : '');
  const alias = value('ifAlias');
  return alias && alias !== name ? `${name} (${alias})` : name;
}

/** `keyNames` is null where they are not known beforehand. */
export function compileTemplate(source: string, keyNames: readonly string[] | null, scope: Scope): Template {
  if (!source.includes('{{')) {
    const line = oneLine(source);
    return () => line;
  }
  const part = whenNeeded(scope, () => new TemplateCompiler(keyNames, scope).compile(source));
  return (event, key) => oneLine(textOf(part()({ event, key })));
}

class TemplateCompiler {
  private readonly keyNames: readonly string[] | null;
  private readonly scope: Scope;

  constructor(keyNames: readonly string[] | null, scope: Scope) {
    this.keyNames = keyNames;
    this.scope = scope;
  }

  compile(source: string): Part {
    const handlebars: { parse(source: string): Program } = requireLibrary('handlebars');
    try {
      if (source.length > MAX_LENGTH) throw new Error(`longer than the limit of ${MAX_LENGTH} characters`);
      return this.program(handlebars.parse(source));
    } catch (error) {
      const [cause = '', near] = errorMessage(error).split('\n');
      report(this.scope, () => `not a valid template: ${near ? `check the braces and blocks near "${near}"` : cause}`);
      return () => source;
    }
  }

  private program(program: Program | undefined): Part {
    const parts = (program?.body ?? []).map((statement) => this.statement(statement));
    return (context) => parts.reduce((text, part) => text + textOf(part(context)), '');
  }

  private statement(statement: Statement): Part {
    switch (statement.type) {
      case 'ContentStatement':
        return () => statement.value;
      case 'CommentStatement':
        return () => '';
      case 'MustacheStatement':
        return statement.params.length > 0 ? this.call(statement) : this.expression(statement.path);
      case 'BlockStatement':
        return this.block(statement, this.program(statement.program), this.program(statement.inverse));
      default:
        throw new Error('a summary has no partials or decorators');
    }
  }

  private block({ path, params: [subject, ...rest] }: Call, body: Part, otherwise: Part): Part {
    const name = nameOf(path);
    if (subject && rest.length === 0 && (name === 'if' || name === 'unless')) {
      const test = this.expression(subject);
      return (context) => ((textOf(test(context)) !== '') === (name === 'if') ? body(context) : otherwise(context));
    }
    if (subject && name === 'each' && nameOf(subject) === 'varbinds') {
      return (context) =>
        shownVarbinds(context.event).reduce((text, item) => text + textOf(body({ ...context, item })), '');
    }
    throw new Error('the blocks are {{#if value}}, {{#unless value}} and {{#each varbinds}}');
  }

  private call({ path, params }: Call): Part {
    const name = nameOf(path);
    const helper = HELPERS.get(name);
    if (!helper) {
      const hint = didYouMean(name, HELPERS.keys()) || `; the helpers are ${[...HELPERS.keys()].join(', ')}`;
      throw new Error(`unknown helper "${name}"${hint}`);
    }
    if (name === 'eq') this.checkLabels(params);
    const parts = params.map((param) => this.expression(param));
    return (context) => helper(parts.map((part) => part(context)));
  }

  private checkLabels([subject, ...others]: Expression[]): void {
    if (subject?.type !== 'PathExpression' || !this.scope.strict) return;
    const { nodes } = compileReference(nameOf(subject), { ...this.scope, strict: false });
    for (const other of others) if (other.type === 'StringLiteral') labelsFor(String(other.value), nodes, this.scope);
  }

  private expression(expression: Expression): Part {
    if (expression.type === 'SubExpression') return this.call(expression);
    if (expression.type !== 'PathExpression') {
      const value = typeof expression.value === 'number' ? expression.value : String(expression.value ?? '');
      return () => value;
    }
    const name = nameOf(expression);
    const variable = VARIABLES.get(name);
    if (variable) return variable;
    if (name.startsWith('key.')) return this.keyPart(name.slice('key.'.length));
    const { read } = compileReference(name, this.scope);
    return ({ event }) => read(event);
  }

  private keyPart(name: string): Part {
    const { keyNames } = this;
    if (keyNames && !keyNames.includes(name)) {
      report(this.scope, () => `the key has no part "${name}"${didYouMean(name, keyNames)}`);
    }
    return ({ key }) => (Object.hasOwn(key, name) ? key[name] : undefined);
  }
}

function nameOf(expression: Expression): string {
  return expression.type === 'PathExpression' ? expression.original : '';
}
