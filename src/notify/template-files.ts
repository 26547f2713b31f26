import { readdirSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { didYouMean } from '../core/nearest.ts';
import { fileError, InputError, type Problem } from '../core/problem.ts';
import { shippedPath } from '../core/shipped.ts';
import { MEBIBYTE, readTextFile } from '../core/text-file.ts';
import { type ParsedTemplate, parseTemplate } from './template-syntax.ts';

export interface TemplateFile extends ParsedTemplate {
  file: string;
  name: string;
  /** Set where it applies to one channel or one rule only. */
  channel: string | undefined;
  rule: string | undefined;
}

const EXTENSION = /\.(hbs|handlebars)(\.txt)?$/i;
const PLACE = /^(?:channels\/([^/]+)\/)?(?:rules\/([^/]+)\/)?(?:partials\/)?([^/]+)$/i;

/** Each file with its path inside the folder. Hidden ones are an editor's, or a mounted volume's second copy. */
function filesIn(path: string): [file: string, relative: string][] {
  try {
    if (!statSync(path).isDirectory()) return [[path, basename(path)]];
    return readdirSync(path, { recursive: true, encoding: 'utf8' })
      .map((relative) => relative.replaceAll('\\', '/'))
      .filter((relative) => EXTENSION.test(relative) && !/(^|\/)\./.test(relative))
      .sort()
      .map((relative) => [join(path, relative), relative]);
  } catch (error) {
    throw fileError(path, error);
  }
}

function readTemplate(file: string, relative: string, channels: string[]): TemplateFile {
  const [, channel, rule, name] = PLACE.exec(relative.replace(EXTENSION, '')) ?? [];
  const parsed = parseTemplate(file, readTextFile(file, MEBIBYTE).replace(/[\u00a0\u202f]/g, ' '));
  if (name === undefined) {
    throw new InputError({
      file,
      message: 'a template goes at the top of its folder, in channels/NAME or in rules/ID',
    });
  }
  if (channel !== undefined && !channels.includes(channel)) {
    throw new InputError({ file, message: `there is no channel "${channel}"${didYouMean(channel, channels)}` });
  }
  return { ...parsed, file, name: name.toLowerCase(), channel, rule };
}

/** A partial that does not exist, and a file whose name is a slip for one that ships. */
function namingProblems(templates: TemplateFile[], shipped: string[]): Problem[] {
  const names = new Set(templates.map(({ name }) => name));
  const used = new Set(templates.flatMap(({ partials }) => [...partials.keys()].map((name) => name.toLowerCase())));
  return templates.flatMap(({ file, name, partials }) => {
    const hint = used.has(name) || shipped.includes(name) ? '' : didYouMean(name, shipped);
    const missing = [...partials].filter(([partial]) => !names.has(partial.toLowerCase()));
    return [
      ...(hint ? [{ file, message: `nothing uses a template named "${name}"${hint}` }] : []),
      ...missing.map(([partial, line]) => ({
        file,
        line,
        message: `unknown partial "${partial}"${didYouMean(partial, names)}`,
      })),
    ];
  });
}

let shippedTemplates: TemplateFile[] | undefined;

/** The shipped templates, then the user's in the order given. Throws an InputError with every problem. */
export function readTemplates(folders: string[], channels: string[]): TemplateFile[] {
  shippedTemplates ??= filesIn(shippedPath('templates')).map(([file, relative]) => readTemplate(file, relative, []));
  const templates = [...shippedTemplates];
  const problems: Problem[] = [];
  for (const [file, relative] of folders.flatMap(filesIn)) {
    try {
      templates.push(readTemplate(file, relative, channels));
    } catch (error) {
      problems.push(...fileError(file, error).problems);
    }
  }
  const shipped = shippedTemplates.map(({ name }) => name);
  if (problems.length === 0) problems.push(...namingProblems(templates, shipped));
  if (problems.length > 0) throw new InputError(problems);
  return templates;
}
