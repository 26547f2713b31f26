import type { Annotations } from '../node.ts';

const ANNOTATION = /^-- ?#(TYPE|SUMMARY|ARGUMENTS|SEVERITY|CATEGORY)\b(.*)/i;

function unquoted(value: string): string {
  return /^["“”](.*?)(?:["“”][^"“”]*)?$/.exec(value)?.[1] ?? value.split(/--|\|/, 1)[0]?.trim() ?? '';
}

/** Reads `--#TYPE "…"` and its kin, a line each. */
export function readAnnotations(lines: string[]): Annotations | undefined {
  const found: Annotations = {};
  for (const line of lines) {
    const [, keyword, rest = ''] = ANNOTATION.exec(line.trim()) ?? [];
    const value = unquoted(rest.trim());
    switch (keyword?.toUpperCase()) {
      case 'TYPE':
        found.type = value;
        break;
      case 'SUMMARY':
        // A long summary goes on over several lines.
        found.summary = found.summary === undefined ? value : `${found.summary.trimEnd()} ${value.trimStart()}`;
        break;
      case 'ARGUMENTS':
        found.arguments = (value.match(/\d+/g) ?? []).map(Number);
        break;
      case 'SEVERITY':
        found.severity = value;
        break;
      case 'CATEGORY':
        found.category = value;
        break;
    }
  }
  return Object.keys(found).length > 0 ? found : undefined;
}
