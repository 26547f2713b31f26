import Handlebars from 'handlebars';
import { handlebarsHelpers, type Scene } from './helpers.ts';
import { PLAIN } from './style.ts';
import type { TemplateFile } from './template-files.ts';
import type { MessageView } from './view.ts';

type Template = Handlebars.TemplateDelegate<unknown>;

/** The templates as one channel sees them. */
export class Templates {
  private readonly handlebars = Handlebars.create();
  /** By name, then by rule; the one for every rule is under undefined. */
  private readonly compiled = new Map<string, Map<string | undefined, Template>>();
  private scene: Scene = { style: PLAIN, timeZone: undefined, valueLength: 0 };
  private rule: string | undefined;

  constructor(files: TemplateFile[], channel: string) {
    this.handlebars.registerHelper(handlebarsHelpers(() => this.scene));
    const general = files.filter((file) => file.channel === undefined);
    for (const { name, rule, program, partials } of [...general, ...files.filter((file) => file.channel === channel)]) {
      let template: Template | undefined;
      const byRule = this.compiled.get(name) ?? new Map<string | undefined, Template>();
      byRule.set(rule, (context, options) => {
        // Compiling changes the tree, which other channels share.
        template ??= this.handlebars.compile(structuredClone(program));
        return template(context, options);
      });
      this.compiled.set(name, byRule);
      for (const partial of partials.keys()) {
        this.handlebars.registerPartial(partial, (context, options) =>
          this.run(partial.toLowerCase(), context, options),
        );
      }
    }
  }

  /** Throws where the template fails. */
  render(name: string, view: MessageView, scene: Scene): string {
    this.scene = scene;
    this.rule = view.rule;
    return this.run(name, view);
  }

  /** A partial follows the rule of what it is given, so a rule's own applies inside a mixed digest too. */
  private run(name: string, context: unknown, options?: Handlebars.RuntimeOptions): string {
    const rule =
      context instanceof Object && 'rule' in context && typeof context.rule === 'string' ? context.rule : this.rule;
    const byRule = this.compiled.get(name);
    const template = byRule?.get(rule) ?? byRule?.get(undefined);
    if (!template) throw new Error(`"${name}" exists only for another channel or rule`);
    return template(context, options);
  }
}
