import { errorMessage } from '../core/problem.ts';
import type { MergedNotice } from './channel.ts';
import { cut, fits } from './cut.ts';
import { escaped, type Scene } from './helpers.ts';
import type { Style } from './style.ts';
import type { Templates } from './templates.ts';
import { type MessageView, viewOf } from './view.ts';

/** Tried in turn until the text fits the service. Long values give way before whole alerts do. */
const SIZES = [
  { alerts: 20, valueLength: 1000 },
  { alerts: 20, valueLength: 200 },
  { alerts: 12, valueLength: 200 },
  { alerts: 8, valueLength: 160 },
  { alerts: 5, valueLength: 160 },
  { alerts: 3, valueLength: 120 },
  { alerts: 1, valueLength: 120 },
];

export interface Rendered {
  text: string;
  /** Why the template could not be used. */
  failure?: string;
}

export interface RenderSettings {
  templates: Templates;
  consoleUrl: string;
  timeZone: string | undefined;
}

/** Needs no template, so that the alert goes out whatever is wrong with one. */
function plainText(view: MessageView, scene: Scene, failure: string): string {
  const lines = view.alerts.map(({ status, severity, summary, device }) => {
    return `${(status === 'resolved' ? status : severity).toUpperCase()}: ${summary} (${device})`;
  });
  if (view.more > 0) lines.push(`… and ${view.more} more`);
  lines.push(`This is plain text because ${failure}`);
  return lines.map((line) => escaped(line, scene)).join('\n');
}

function largestThatFits(
  notice: MergedNotice,
  style: Style,
  { consoleUrl, timeZone }: RenderSettings,
  write: (view: MessageView, scene: Scene) => string,
): string {
  let text = '';
  for (const { alerts, valueLength } of SIZES) {
    text = write(viewOf(notice, consoleUrl, alerts), { style, timeZone, valueLength }).trim();
    if (text === '') throw new Error('it printed nothing');
    if (fits(text, style)) return text;
  }
  return cut(text, style);
}

/** Never throws, and never passes the style's limit. */
export function render(notice: MergedNotice, template: string, style: Style, settings: RenderSettings): Rendered {
  try {
    return {
      text: largestThatFits(notice, style, settings, (view, scene) => settings.templates.render(template, view, scene)),
    };
  } catch (error) {
    const failure = `the template "${template}" failed: ${errorMessage(error)}`;
    return {
      text: largestThatFits(notice, style, settings, (view, scene) => plainText(view, scene, failure)),
      failure,
    };
  }
}
