import type { Syntax } from '../node.ts';
import { addressText, inetAddressText } from './addresses.ts';
import { hintedOctets } from './display-hint.ts';
import { floatText } from './opaque.ts';
import { hexText, isPrintableAscii, stringText } from './strings.ts';
import { dateAndTimeText } from './times.ts';

type Form = 'bits' | 'date' | 'mac' | 'inet' | 'address' | 'float' | 'text' | 'hinted' | 'binary' | 'unknown';

/** By the names of conventions, since SMIv1 modules have no hints, and vendors define these again under their prefix. */
const FORMS_BY_NAME: [RegExp, Form][] = [
  [/DateAndTime/, 'date'],
  [/(?:Mac|Phys)Addr(?:ess)?(?:NC)?$/i, 'mac'],
  [/InetAddress$/, 'inet'],
  [/^(?:InetAddressIPv[46]z?|Ipv6Address)$/, 'address'],
  [/^Float(?:32|64)TC$/, 'float'],
  [/^(?:PortList|BridgeId|SnmpEngineID)$/, 'binary'],
  [/DisplayString|AdminString|OwnerString/, 'text'],
];

const forms = new WeakMap<Syntax, Form>();

function findForm({ base, conventions, hint }: Syntax): Form {
  if (base === 'Bits') return 'bits';
  if (base === 'IpAddress') return 'inet';
  const named = FORMS_BY_NAME.find(([pattern]) => conventions.some((name) => pattern.test(name)))?.[1];
  if (named !== undefined && named !== 'text') return named;
  if (hint === undefined || base !== 'OctetString') return named ?? 'unknown';
  if (hint.startsWith('2d-1d-1d,1d:1d:1d')) return 'date';
  return /^\d*[at]$/.test(hint) ? 'text' : 'hinted';
}

export function formOf(syntax: Syntax | undefined): Form {
  if (!syntax) return 'unknown';
  const form = forms.get(syntax) ?? findForm(syntax);
  forms.set(syntax, form);
  return form;
}

/** The bits that are set, by name where they have one. Bit 0 is the highest of the first byte. */
function bitsText(bytes: Buffer, labels: Syntax['labels']): string {
  const set: (string | number)[] = [];
  for (let bit = 0; bit < 8 * bytes.length; bit++) {
    if ((bytes[bit >> 3] ?? 0) & (0x80 >> (bit & 7))) set.push(labels?.get(bit) ?? bit);
  }
  return set.join(', ');
}

function declaredText(bytes: Buffer, syntax: Syntax, addressType: number | undefined): string | undefined {
  switch (formOf(syntax)) {
    case 'bits':
      return bitsText(bytes, syntax.labels);
    case 'date':
      return dateAndTimeText(bytes);
    case 'mac':
      // Some agents send the address already written out.
      return bytes.length >= 12 && isPrintableAscii(bytes) ? undefined : hexText(bytes, ':');
    case 'inet':
      return inetAddressText(bytes, addressType);
    case 'address':
      return addressText(bytes);
    case 'float':
      if (bytes.length === 4) return floatText(bytes.readFloatBE());
      return bytes.length === 8 ? String(bytes.readDoubleBE()) : undefined;
    case 'binary':
      return hexText(bytes);
    case 'hinted':
      return hintedOctets(bytes, syntax.hint ?? '');
    default:
      return undefined;
  }
}

export interface OctetContext {
  encoding?: string | undefined;
  /** The InetAddressType that goes with an InetAddress. */
  addressType?: number | undefined;
}

/** A string as its type shows it; where it does not fit the type, as text or hex. */
export function octetsText(bytes: Buffer, syntax: Syntax | undefined, { encoding, addressType }: OctetContext): string {
  return (syntax && declaredText(bytes, syntax, addressType)) ?? stringText(bytes, formOf(syntax) === 'text', encoding);
}
