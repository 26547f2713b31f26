const REFERENCE =
  /(?:[{,]|SYNTAX|OF) {0,80}([A-Za-z][\w-]{2,127}?)(?= {0,80}(?:[,}(]|\d|(?:MAX-)?ACCESS|UNITS)| {1,80}[A-Z][a-zN])/g;
const USE_AS_PARENT =
  /(--(?!-) {0,80}(?:[\w-]{1,128} {1,80}OBJECT IDENTIFIER {0,80})?)?::= {0,80}\{ {0,80}([\w-]{1,128})/g;
/** The first word of a name that surely starts a definition: `if` of `ifOperStatus`. */
const SURE_STEM = /\} {0,80}([a-z][a-z\d]{1,40})[A-Z][\w-]{0,100} {1,80}(?:OBJECT|NOTIFICATION)/g;

/** Whether lines were joined with not even a space between them. */
export function isGlued(text: string): boolean {
  return /(?:-TYPE|-IDENTITY)(?:SYNTAX|STATUS|LAST-UPDATED|OBJECTS|ENTERPRISE)|BEGINIMPORTS|\d ?\}[a-z]\w{2,80} +OBJECT ID/.test(
    text,
  );
}

/** What the rest of a module with no line breaks says about a name that stands right after a comment. */
export class NameClues {
  readonly glued: boolean;
  readonly #referred: Set<string>;
  readonly #parents = new Set<string>();
  readonly #stems: Set<string>;
  readonly #words: Set<string>;

  constructor(text: string) {
    const captured = (pattern: RegExp): Set<string> =>
      new Set(Array.from(text.matchAll(pattern), ([, name = '']) => name));
    this.glued = isGlued(text);
    this.#referred = captured(REFERENCE);
    this.#stems = captured(SURE_STEM);
    this.#words = captured(/(\w{2,})/g);
    for (const [, commented, name = ''] of text.matchAll(USE_AS_PARENT)) if (!commented) this.#parents.add(name);
    for (const name of this.#parents) if (name.length > 3) this.#stems.add(name);
  }

  isParent(name: string): boolean {
    return this.#parents.has(name);
  }

  isReferredTo(name: string): boolean {
    return this.#referred.has(name);
  }

  /** Where in `word` the comment ends and the name starts: at a name in use, else at the one stem of the module's. */
  nameStart(word: string): number | undefined {
    if (!this.glued) return 0;
    const cuts = Array.from(word.slice(0, -3), (_, cut) => cut);
    const used = cuts.find((cut) => {
      const name = word.slice(cut);
      // A plain word can be prose that only looks like a list.
      return /[A-Z]/.test(name) ? this.#referred.has(name) : this.#parents.has(name);
    });
    const stemmed = cuts.filter((cut) => this.#stems.has(/^[a-z\d]+(?=[A-Z])/.exec(word.slice(cut))?.[0] ?? ''));
    // A name in use can also be just the end of a longer one.
    if (used !== undefined && !stemmed.some((cut) => cut < used)) return used;
    return stemmed.length === 1 ? stemmed[0] : undefined;
  }

  /** A label is seldom used again in code, so it is known where both it and the word before it stand in prose. */
  labelStart(word: string, before: string): number | undefined {
    if (!this.glued || /[^\w\s]/.test(before)) return 0;
    const cuts = Array.from(word, (_, cut) => cut).filter(
      (cut) => this.#words.has(word.slice(0, cut)) && this.#words.has(word.slice(cut)),
    );
    return cuts.length === 1 ? cuts[0] : undefined;
  }
}
