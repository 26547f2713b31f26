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
  /** Of a problem: the recoveries that end it. */
  endedBy?: string[];
  /** The indexes and objects that say which thing it is about. */
  key?: string[];
  /** Objects of its recoveries, each with the part of the key that it stands for. */
  aliases?: Record<string, string>;
  /** Columns that would stand in for a missing instance, but that only one trap of the pair carries. */
  unshared?: string[];
  /** The object whose value says whether all is well. */
  state?: string;
  /** Objects like `state`, for the trap's other links, sides or alarms. All is well only if none of them is bad. */
  otherStates?: string[];
  /** The state tells whether a fault is there, so that `on`, `active` and `true` are bad. */
  inverted?: true;
  /** The object that gives the severity. */
  level?: string;
  /** The object that tells in words what happened. */
  text?: string;
  /** What of those words belongs in the key: all that is not a state, or only the names of things. */
  textKey?: 'subject' | 'names';
  /** More strings that may start with the name of a thing, which then belongs in the key. */
  naming?: string[];
  /** Labels for the numbers of a state or a level whose type has none. */
  labels?: Record<string, Record<string, string>>;
  /** What nameless arguments are: `{ mtrapargsInteger: 'phase' }`. */
  nouns?: Record<string, string>;
  /** Its name does not say what happened, so its values must. */
  generic?: true;
  /** Nothing says that it is a fault, or that it is none. */
  doubtful?: true;
  /** It reports one attempt, which the next attempt's success does not undo. */
  attempt?: true;
  kind?: Kind;
}
