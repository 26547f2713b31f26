const SUBINTERFACE = /^([a-z].*\d)\.\d+$/i;
const LAG = /^(?:po|port-?channel|ae|bond|lag|trk|be|bundle-ether|eth-trunk|bridge-aggregation|linkagg)[ -]?\d+$/i;
const VLAN = /^(?:vl|vlan|vlanif|vlan-interface|irb|ve|bvi)[ .-]?\d+$/i;
const IN_TEXT = /\b[a-z][a-z-]*\d+(?:\/\d+)+\b/i;

/** Long or short: `Gi0/1` is `GigabitEthernet0/1`. */
export function sameInterfaceName(one: string, other: string): boolean {
  if (one === other) return true;
  if (one.at(-1)?.toLowerCase() !== other.at(-1)?.toLowerCase()) return false;
  const [a, b] = [one, other].map((name) => /^([a-z-]*)\s*(.*)$/s.exec(name.toLowerCase()) ?? []);
  const [, kindA = '', numberA] = a ?? [];
  const [, kindB = '', numberB] = b ?? [];
  return numberA === numberB && (numberA ? kindA.startsWith(kindB) || kindB.startsWith(kindA) : kindA === kindB);
}

/** `ge-0/0/1` for the subinterface `ge-0/0/1.0`. Enterasys names its ports `ge.1.5`, which are none. */
export function parentName(name: string | undefined): string | undefined {
  const parent = name?.includes('.') ? SUBINTERFACE.exec(name)?.[1] : undefined;
  return parent?.includes('.') ? undefined : parent;
}

export function isLagName(name: string | undefined): boolean {
  return name !== undefined && LAG.test(name);
}

export function isVlanName(name: string | undefined): boolean {
  return name !== undefined && VLAN.test(name);
}

/** The first name such as `Te1/1/1` in a sentence. */
export function interfaceNameIn(text: string): string | undefined {
  return text.includes('/') ? IN_TEXT.exec(text)?.[0] : undefined;
}
