import type { Kind } from '../core/model/about.ts';
import type { Severity } from '../core/model/severity.ts';

/**
 * What a notification means. It is plain JSON, holds no sentence of the module, and names the notification's objects
 * and indexes by their names and other notifications by their OIDs. docs/reading.md says how it is worked out.
 */
export interface Reading {
  /** A `state` is a problem or its end, as a value in the trap says. */
  role: 'problem' | 'recovery' | 'note' | 'state';
  /** Where no value says otherwise. */
  severity: Severity;
  /** What happened, in the words of its name. */
  title: string;
  /** The evidence for the role, in a few words. */
  why: string;
  /** Of a recovery: the problems that it ends. */
  ends?: string[];
  /** Whether a recovery or a value can end its alert. */
  clearable?: true;
  kind?: Kind;
}
