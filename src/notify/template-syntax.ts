import Handlebars from 'handlebars';
import { didYouMean } from '../core/nearest.ts';
import { errorMessage, InputError, type Problem } from '../core/problem.ts';
import { BLOCKS, HELPERS, PRINT } from './helpers.ts';
import { FIELDS } from './view.ts';

type Call = hbs.AST.MustacheStatement | hbs.AST.SubExpression;

export interface ParsedTemplate {
  program: hbs.AST.Program;
  /** The partials that it uses, each with a line that does. */
  partials: Map<string, number>;
}

const MAX_DEPTH = 32;

function nameOf(node: hbs.AST.Node): string {
  return 'original' in node ? String(node.original) : '';
}

/** Checks a template, and rewrites each `{{x}}` and `{{{x}}}` so that it prints through the channel's escaping. */
class Preparer extends Handlebars.Visitor {
  readonly partials = new Map<string, number>();
  readonly problems: Omit<Problem, 'file'>[] = [];
  private readonly blocks: hbs.AST.BlockStatement[] = [];

  override MustacheStatement(node: hbs.AST.MustacheStatement): void {
    const isCall = node.params.length > 0 || node.hash !== undefined;
    if (isCall) this.checkCall(node);
    else this.accept(node.path);
    const value = isCall ? { ...node, type: 'SubExpression' } : node.path;
    const path = { type: 'PathExpression', data: false, depth: 0, parts: [PRINT], original: PRINT, loc: node.loc };
    Object.assign(node, { path, params: [value], hash: undefined, escaped: false });
  }

  override SubExpression(node: hbs.AST.SubExpression): void {
    this.checkCall(node);
  }

  override BlockStatement(node: hbs.AST.BlockStatement): void {
    const name = nameOf(node.path);
    const takes = name === 'bold' ? 0 : 1;
    if (!BLOCKS.includes(name)) this.refuse(node, `"${name}" cannot open a block; these can: ${BLOCKS.join(', ')}`);
    else if (node.params.length !== takes) this.refuse(node, `"${name}" takes ${takes ? 'one' : 'no'} argument`);
    this.acceptArray(node.params);
    this.blocks.push(node);
    if (this.blocks.length > MAX_DEPTH) this.refuse(node, `nested deeper than the limit of ${MAX_DEPTH} levels`);
    else this.acceptArray([node.program, node.inverse].filter(Boolean));
    this.blocks.pop();
  }

  override PartialStatement(node: hbs.AST.PartialStatement): void {
    if (node.name.type === 'SubExpression') this.refuse(node, 'a partial is named in the template, not worked out');
    else if (node.hash || node.params.length > 1) this.refuse(node, 'a partial takes one value at most, with no name');
    else this.partials.set(nameOf(node.name), node.loc.start.line);
    this.acceptArray(node.params);
  }

  override PathExpression(node: hbs.AST.PathExpression): void {
    const [first] = node.parts;
    if (first === undefined || node.data) return;
    const known = [...FIELDS, ...this.blocks.flatMap((block) => block.program?.blockParams ?? [])];
    // Inside `with`, the names can be those of labels or varbinds.
    if (known.includes(first) || this.blocks.some((block) => nameOf(block.path) === 'with')) return;
    this.refuse(node, `unknown field "${first}"${didYouMean(first, known)}`);
  }

  override PartialBlockStatement(node: hbs.AST.PartialBlockStatement): void {
    this.refuse(node, 'partial blocks are not supported; use {{> name}}');
  }

  override DecoratorBlock(node: hbs.AST.DecoratorBlock): void {
    this.refuse(node, 'inline partials are not supported; put the partial in a file of its own');
  }

  override Decorator(node: hbs.AST.Decorator): void {
    this.refuse(node, 'decorators are not supported');
  }

  private checkCall(node: Call): void {
    const name = nameOf(node.path);
    const helper = Object.hasOwn(HELPERS, name) ? HELPERS[name] : undefined;
    if (BLOCKS.includes(name)) this.refuse(node, `"${name}" opens a block: write {{#${name}}}…{{/${name}}}`);
    else if (!helper) this.refuse(node, `unknown helper "${name}"${didYouMean(name, Object.keys(HELPERS))}`);
    else if (node.hash || node.params.length < helper.takes[0] || node.params.length > helper.takes[1]) {
      this.refuse(node, `"${name}" takes ${[...new Set(helper.takes)].join(' or ')} unnamed argument(s)`);
    }
    this.acceptArray(node.params);
  }

  private refuse(node: hbs.AST.Node, message: string): void {
    this.problems.push({ line: node.loc.start.line, message });
  }
}

function syntaxProblem(file: string, source: string, error: unknown): Problem {
  const message = errorMessage(error);
  const line = Number(/on line (\d+)/.exec(message)?.[1] ?? / - (\d+):\d+$/.exec(message)?.[1] ?? 1);
  const lines = message.split('\n');
  let cause = lines.length > 1 ? `cannot read the text at "${lines[1]}"` : message.replace(/ - \d+:\d+$/, '');
  if (message.endsWith("got 'EOF'")) cause = 'a block or a "{{" is never closed';
  return { file, line: Math.min(line, source.trimEnd().split('\n').length), message: `not valid Handlebars: ${cause}` };
}

/** Throws an InputError. */
export function parseTemplate(file: string, source: string): ParsedTemplate {
  let program: hbs.AST.Program;
  const preparer = new Preparer();
  try {
    program = Handlebars.parseWithoutProcessing(source);
    preparer.accept(program);
  } catch (error) {
    throw new InputError(syntaxProblem(file, source, error));
  }
  if (preparer.problems.length > 0) throw new InputError(preparer.problems.map((problem) => ({ file, ...problem })));
  return { program, partials: preparer.partials };
}
