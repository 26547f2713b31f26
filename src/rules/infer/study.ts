import type { Severity } from '../../core/model/severity.ts';
import type { Keyed } from './identity.ts';
import type { Tone } from './tone.ts';

/** What one notification says by itself, before it is compared with the rest of its module. */
export interface Study extends Keyed {
  /** Of its name. */
  stems: string[];
  title: string;
  description: string;
  /** The start of the description. */
  lead: string;
  /** The tone of the name, of the lead, and of all evidence together. */
  named: Tone;
  told: Tone;
  tone: Tone;
  /** The severity that the module gives it. */
  stated: Severity | undefined;
}
