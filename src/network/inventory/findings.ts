import { InputError, type Place, type Problem } from '../../core/problem.ts';

const MAX_LISTED = 20;

/** Collects what is wrong in an inventory's rows, so that one run names many faults. */
export class Findings {
  private readonly problems: Problem[] = [];
  private readonly warnings: Problem[] = [];
  private unlisted = 0;

  refuse({ place }: { place: Place }, message: string): void {
    if (this.problems.push({ ...place, message }) >= MAX_LISTED) this.throwIfRefused();
  }

  warn({ place }: { place: Place }, message: string): void {
    if (this.warnings.length < MAX_LISTED) this.warnings.push({ ...place, message });
    else this.unlisted++;
  }

  throwIfRefused(): void {
    if (this.problems.length > 0) throw new InputError(this.problems);
  }

  listWarnings(file: string): Problem[] {
    const rest = this.unlisted > 0 ? [{ file, message: `and ${this.unlisted} more warnings about its rows` }] : [];
    return [...this.warnings, ...rest];
  }
}

/** Where an earlier row is, as seen from a later one. */
export function whereIs({ place }: { place: Place }, from: { place: Place }): string {
  return `on line ${place.line}${place.file === from.place.file ? '' : ` of ${place.file}`}`;
}
