import Handlebars from 'handlebars';
import { handlebarsHelpers, type Scene } from './helpers.ts';
import { PLAIN } from './style.ts';
import type { TemplateFile } from './template-files.ts';
import type { MessageView } from './view.ts';

type Template = Handlebars.TemplateDelegate<unknown>;

function ruleOf(context: unknown): string | undefined {
  return context instanceof Object && 'rule' in context && typeof context.rule === 'string' ? context.rule : undefined;
}

/** Every template, compiled on first use. Each is also a partial. */
export class Templates {
  private readonly handlebars = Handlebars.create();
  /** By name, the one that wins first: a rule's before a channel's, and among equals the last one read. */
  private readonly variants = new Map<string, (TemplateFile & { compiled?: Template })[]>();
  private scene: Scene = { style: PLAIN, timeZone: undefined, valueLength: 0 };
  private message: Pick<MessageView, 'channel' | 'rule'> = { channel: '', rule: undefined };

  constructor(files: TemplateFile[]) {
    this.handlebars.registerHelper(handlebarsHelpers(() => this.scene));
    const rank = ({ rule, channel }: TemplateFile): number => (rule ? 2 : 0) + (channel ? 1 : 0);
    for (const file of files.toSorted((a, b) => rank(a) - rank(b))) {
      this.variants.set(file.name, [{ ...file }, ...(this.variants.get(file.name) ?? [])]);
      for (const partial of file.partials.keys()) {
        const name = partial.toLowerCase();
        this.handlebars.registerPartial(partial, (context, options) => this.run(name, context, options));
      }
    }
  }

  /** Throws where the template fails. */
  render(name: string, view: MessageView, scene: Scene): string {
    this.scene = scene;
    this.message = view;
    return this.run(name, view);
  }

  /** A partial follows the rule of what it is given, so a rule's own applies inside a mixed digest too. */
  private run(name: string, context: unknown, options?: Handlebars.RuntimeOptions): string {
    const { channel } = this.message;
    const rule = ruleOf(context) ?? this.message.rule;
    const variant = this.variants
      .get(name)
      ?.find((one) => (one.rule ?? rule) === rule && (one.channel ?? channel) === channel);
    if (!variant) throw new Error(`"${name}" exists only for another channel or rule`);
    // Compiling changes the tree, and a shipped template's is used again after a reload.
    variant.compiled ??= this.handlebars.compile(structuredClone(variant.program));
    return variant.compiled(context, options);
  }
}
