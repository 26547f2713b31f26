import type { Alert } from './alert.ts';
import { type Labels, NO_LABELS } from './device.ts';

// JSON gives each alert its own copy of what a whole storm has in common, and 200,000 alerts feel that.

const MAX_TEXTS = 20_000;
const texts = new Map<string, string>();

type Shareable = Pick<Alert, 'device' | 'address' | 'labels' | 'judgement' | 'runbook'>;

/** Puts equal values that are already in memory in place of those of a freshly parsed alert. */
export function shareValues<Parsed extends Shareable>(parsed: Parsed): Parsed {
  const own: { -readonly [Field in keyof Shareable]: Shareable[Field] } = parsed;
  own.device = shared(own.device);
  if (own.address !== undefined) own.address = shared(own.address);
  if (own.judgement !== undefined) own.judgement = shared(own.judgement);
  if (own.runbook !== undefined) own.runbook = shared(own.runbook);
  if (isEmpty(own.labels)) own.labels = NO_LABELS;
  return parsed;
}

function shared(text: string): string {
  const known = texts.get(text);
  if (known !== undefined) return known;
  if (texts.size >= MAX_TEXTS) texts.clear();
  texts.set(text, text);
  return text;
}

function isEmpty(labels: Labels): boolean {
  for (const _ in labels) return false;
  return true;
}
