import type { ASTNode, Environment } from '@marcbachmann/cel-js';
import { errorMessage } from '../../core/problem.ts';
import { requireLibrary } from '../../core/require.ts';
import type { TrapEvent } from '../../mib/event.ts';
import type { Test } from '../rule.ts';
import { type Found, numberOf, textOf } from '../values.ts';
import { labelsFor } from './labels.ts';
import { compileReference } from './reference.ts';
import { compileRegex } from './regex.ts';
import { report, type Scope, whenNeeded, within } from './scope.ts';

// An expression is rewritten before it runs. Each value that it reads becomes a variable of its own, so that only
// those are worked out, and `matches` becomes a call of RE2, as the library's own can take exponential time.

const MAX_LENGTH = 4000;
const COMPARISONS = new Set(['==', '!=', '<', '<=', '>', '>=', 'in']);
const MACROS = new Set(['all', 'exists', 'exists_one', 'map', 'filter']);
const TYPE_NAMES = ['int', 'uint', 'double', 'string', 'bool', 'bytes', 'list', 'map', 'type', 'null_type'];

class Pattern {
  readonly search: (text: string) => boolean;

  constructor(search: (text: string) => boolean) {
    this.search = search;
  }
}

interface Variable {
  name: string;
  /** As the user wrote it. */
  written: string;
  value(event: TrapEvent): unknown;
}

let shared: Environment | undefined;

function environment(): Environment {
  const cel: typeof import('@marcbachmann/cel-js') = requireLibrary('@marcbachmann/cel-js');
  shared ??= new cel.Environment({ unlistedVariablesAreDyn: true, homogeneousAggregateLiterals: false })
    .registerType('Pattern', Pattern)
    .registerFunction('string.matchesPattern(Pattern): bool', (text: string, pattern: Pattern) => pattern.search(text));
  return shared;
}

export function compileWhen(source: string, scope: Scope): Test {
  const test = whenNeeded(scope, () => compile(source, within(scope, 'when')));
  return { holds: (event) => test().holds(event), failure: (event) => test().failure(event) };
}

function compile(source: string, scope: Scope): Test {
  try {
    if (source.length > MAX_LENGTH) throw new Error(`longer than the limit of ${MAX_LENGTH} characters`);
    const rewriter = new Rewriter(source, scope);
    const program = environment().parse(rewriter.rewrite());
    const { valid, type, error } = program.check();
    if (!valid) throw error;
    if (type !== 'bool' && type !== 'dyn') throw new Error(`it gives ${type}, where true or false is needed`);
    return testOf(source, program, rewriter.variables);
  } catch (error) {
    report(scope, () => `not a valid CEL expression: ${firstLine(error)}`);
    return { holds: () => false, failure: () => 'its "when" is not valid' };
  }
}

function testOf(source: string, program: (values: Record<string, unknown>) => unknown, variables: Variable[]): Test {
  const run = (event: TrapEvent): unknown => {
    const values: Record<string, unknown> = {};
    for (const { name, value } of variables) values[name] = value(event);
    try {
      return program(values);
    } catch (error) {
      return error;
    }
  };
  return {
    holds: (event) => run(event) === true,
    failure: (event) => {
      const result = run(event);
      if (!(result instanceof Error)) return `"${source}" is ${String(result)}`;
      const missing = variables.find(({ value }) => value(event) === undefined);
      return `"${source}" fails: ${missing ? `${missing.written} is missing` : firstLine(result)}`;
    },
  };
}

function firstLine(error: unknown): string {
  return errorMessage(error).split('\n')[0] ?? '';
}

class Rewriter {
  readonly variables: Variable[] = [];
  private readonly edits: { start: number; end: number; text: string }[] = [];
  private readonly source: string;
  private readonly scope: Scope;

  constructor(source: string, scope: Scope) {
    this.source = source;
    this.scope = scope;
  }

  rewrite(): string {
    this.visit(environment().parse(this.source).ast, TYPE_NAMES, []);
    return this.edits
      .sort((a, b) => b.start - a.start)
      .reduce((text, edit) => text.slice(0, edit.start) + edit.text + text.slice(edit.end), this.source);
  }

  /** `bound` are the names that are not varbinds here; `against`, the literals that the node is compared with. */
  private visit(node: ASTNode, bound: readonly string[], against: readonly unknown[]): void {
    if (node.op === 'id') {
      if (node.args === 'device') this.replace(node, 'device', deviceValue);
      else if (!bound.includes(node.args)) this.readValue(node, node.args, against);
    } else if (node.op === 'call' && ['value', 'text', 'present'].includes(node.args[0])) {
      this.readByCall(node, node.args[0], node.args[1], against);
    } else if (node.op === 'rcall') {
      this.visitMethod(...node.args, bound);
    } else {
      if (node.op === '.' && node.args[0].op === 'id' && node.args[0].args === 'device' && node.args[1] !== 'labels') {
        compileReference(`device.${node.args[1]}`, this.scope);
      }
      const children = childrenOf(node);
      const literals = COMPARISONS.has(node.op) ? children.flatMap(literalsOf) : [];
      for (const child of children) this.visit(child, bound, literals);
    }
  }

  private visitMethod(method: string, receiver: ASTNode, args: ASTNode[], bound: readonly string[]): void {
    const [first] = args;
    this.visit(receiver, bound, []);
    if (method === 'matches' && first) {
      const pattern = new Pattern(compileRegex(quoted(method, args), this.scope));
      const start = this.source.lastIndexOf(method, first.start);
      this.edits.push({ start, end: start + method.length, text: 'matchesPattern' });
      this.replace(first, method, () => pattern);
      return;
    }
    const inner = MACROS.has(method) && first?.op === 'id' ? [...bound, first.args] : bound;
    for (const arg of args) this.visit(arg, inner, []);
  }

  private readByCall(node: ASTNode, name: string, args: ASTNode[], against: readonly unknown[]): void {
    const written = quoted(name, args);
    if (name === 'value') {
      this.readValue(node, written, against);
      return;
    }
    const { read } = compileReference(written, this.scope);
    const text = (found: Found | undefined): unknown => (found === undefined ? undefined : textOf(found));
    this.replace(node, written, (event) => (name === 'text' ? text(read(event)) : read(event) !== undefined));
  }

  private readValue(node: ASTNode, written: string, against: readonly unknown[]): void {
    const { read, nodes } = compileReference(written, this.scope);
    const words = against.filter((literal) => typeof literal === 'string');
    for (const word of words) {
      const [label = word] = labelsFor(word, nodes, this.scope);
      if (label !== word) report(this.scope, () => `in "when", write the label "${word}" as "${label}"`);
    }
    const wanted = against.length === 0 ? 'natural' : words.length > 0 ? 'text' : 'number';
    this.replace(node, written, (event) => celValue(read(event), wanted));
  }

  private replace({ start, end }: ASTNode, written: string, value: Variable['value']): void {
    const name = `_${this.variables.length}`;
    this.variables.push({ name, written, value });
    this.edits.push({ start, end, text: name });
  }
}

function quoted(name: string, [only, ...rest]: ASTNode[]): string {
  if (only?.op === 'value' && typeof only.args === 'string' && rest.length === 0) return only.args;
  throw new Error(`${name}() takes one text in quotes`);
}

function childrenOf(node: ASTNode): ASTNode[] {
  const isNode = (value: unknown): value is ASTNode => value instanceof Object && 'op' in value;
  const args: unknown[] = [node.args];
  return args.flat(3).filter(isNode);
}

function literalsOf(node: ASTNode): unknown[] {
  if (node.op === 'list' || node.op === '-_') return childrenOf(node).flatMap(literalsOf);
  return node.op === 'value' && ['string', 'bigint', 'number'].includes(typeof node.args) ? [node.args] : [];
}

function deviceValue({ device: { name, address, parent = '', labels } }: TrapEvent): unknown {
  return { name, address, parent, labels: new Map(Object.entries(labels)) };
}

function celValue(found: Found | undefined, wanted: 'natural' | 'text' | 'number'): unknown {
  if (found === undefined) return undefined;
  if (wanted === 'text') return textOf(found);
  if (typeof found === 'object' && found.type === 'Counter64') return BigInt(found.raw);
  const isPlainNumber = typeof found === 'object' && typeof found.raw === 'number' && !found.node?.syntax?.labels;
  const number = wanted === 'number' || isPlainNumber || typeof found === 'number' ? numberOf(found) : Number.NaN;
  if (Number.isNaN(number)) return textOf(found);
  return Number.isInteger(number) ? BigInt(number) : number;
}
