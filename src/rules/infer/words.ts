const MIXED_CASE =
  /(IPv|OSPFv|SNMPv|DHCPv)(?=\d)|ALARM(?=[a-z]{2})|(?<=[A-Z])(?:(?<!UN|NU|NON)CLEAR|NOTIFY|(?<!BOOTS)TRAP)$|(PPPoE|PoE|QoS|DDoS|DoS|VoIP|IPSec|IPsec|iSCSI|iDRAC|WiFi|PCIe|NVMe|FCoE)(?![a-z])/g;

/** The words of a MIB name, in lower case: `cefcFRUInserted` has `cefc`, `fru` and `inserted`. */
export function wordsOf(name: string): string[] {
  // Converters from YANG lower only the first letter of a label in capitals: `dOWN`.
  const plain = (/^[a-z][A-Z]+(-[A-Z]{2,})*$/.test(name) ? name.toLowerCase() : name).replace(
    MIXED_CASE,
    (word) => ` ${word.toLowerCase()} `,
  );
  return (plain.match(/[A-Z]+(?![a-z])|[A-Z]?[a-z]+|\d+/g) ?? []).map((word) => word.toLowerCase());
}

export function wordSet(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

/** Of groups such as `fail: failed failure, lost: loss`, the head of each word's group. */
export function wordMap(groups: string): ReadonlyMap<string, string> {
  return new Map(
    groups.split(',').flatMap((group) => {
      const [head = '', words = ''] = group.split(':');
      return [...wordSet(words)].map((word): [string, string] => [word, head.trim()]);
    }),
  );
}

export function hasAny(words: readonly string[], set: ReadonlySet<string>): boolean {
  return words.some((word) => set.has(word));
}

const REMEMBERED = 10_000;
const LONGEST = 400;

/** Keeps the answers for texts that come again, as names and labels do with every trap. They must not be changed. */
export function remembered<Answer>(work: (text: string) => Answer): (text: string) => Answer {
  const known = new Map<string, Answer>();
  return (text) => {
    let answer = known.get(text);
    if (answer === undefined) {
      // A copy, since a slice would keep all of a long varbind in memory.
      const own = Buffer.from(text).toString();
      answer = work(own);
      if (known.size >= REMEMBERED) known.clear();
      if (own.length <= LONGEST) known.set(own, answer);
    }
    return answer;
  };
}
