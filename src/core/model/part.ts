import type { Alert } from './alert.ts';

/** A part of a device, with its number where the summary gives one. */
export interface Part {
  readonly name: keyof typeof HARDWARE | 'stack';
  readonly number: string | undefined;
}

// Each trap numbers a part in its own way, so only the words that people read can show that two mean the same one.
const HARDWARE = {
  mains: /input ?bad|(?:on|low|depleted) ?battery/i,
  'power supply': /\b(?:power[ -]?supply|psu|pem)\b[ #-]*(\d{1,2}\b|[A-D]\b)?/i,
  fan: /\bfans?\b(?: tray)?[ #-]*(\d{1,2}\b|[A-D]\b)?/i,
  temperature: /\b(?:temperature|thermal|too hot|overheat)/i,
};
const STACK = /\b(?:stack|virtual chassis)\b/i;

export function partOf({ about, summary, device }: Alert): Part | undefined {
  const kind = about?.kind;
  // A device may itself be called "stack-2".
  const words = (): string =>
    summary
      .split(/[ :]/)
      .filter((word) => word !== device)
      .join(' ');
  if (kind !== 'hardware' && kind !== 'supply') {
    const mayBeStack = kind === undefined || kind === 'module' || kind === 'port' || about?.slot !== undefined;
    return mayBeStack && STACK.test(summary) && STACK.test(words()) ? { name: 'stack', number: undefined } : undefined;
  }
  for (const [name, pattern] of Object.entries(HARDWARE) as [Part['name'], RegExp][]) {
    const found = pattern.exec(words());
    if (found) return { name, number: found[1]?.toLowerCase() };
  }
  return undefined;
}

export function samePart(one: Part | undefined, other: Part | undefined): boolean {
  if (!one || one.name !== other?.name) return false;
  return one.number === undefined || other.number === undefined || one.number === other.number;
}
