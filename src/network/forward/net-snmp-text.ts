// OIDs and values as Net-SNMP prints them, since that is what handlers written for snmptrapd parse. One thing differs on
// purpose: no value has a line break in it, so that a device's text cannot pass for another varbind.
import type { MibNode, Syntax } from '../../mib/node.ts';
import type { MibTree } from '../../mib/tree.ts';
import { hintedInteger, hintedOctets } from '../../mib/values/display-hint.ts';
import { opaqueNumber } from '../../mib/values/opaque.ts';
import { SYS_UP_TIME } from '../../snmp/oids.ts';
import type { Varbind } from '../../snmp/trap.ts';

const EXCEPTIONS = {
  Null: 'NULL',
  NoSuchObject: 'No Such Object available on this agent at this OID',
  NoSuchInstance: 'No Such Instance currently exists at this OID',
  EndOfMibView: 'No more variables left in this MIB View (It is past the end of the MIB tree)',
};

const TYPE_NAMES: Partial<Record<Varbind['type'], string>> = {
  Integer: 'INTEGER',
  ObjectIdentifier: 'OID',
  IpAddress: 'IpAddress',
  Counter32: 'Counter32',
  Counter64: 'Counter64',
  Gauge32: 'Gauge32',
  Opaque: 'OPAQUE',
  Unknown: 'OPAQUE',
};

export class NetSnmpText {
  private readonly mibs: MibTree;
  /** Letters of Net-SNMP's -O. */
  private readonly options: string;

  constructor(mibs: MibTree, options: string) {
    this.mibs = mibs;
    this.options = options;
  }

  oid(oid: string): string {
    const form = /[nsS](?=[^nsS]*$)/.exec(this.options)?.[0] ?? 'S';
    const qualified = (module: string, name: string): string => (form === 's' ? name : `${module}::${name}`);
    if (form === 'n') return `.${oid}`;
    if (oid === SYS_UP_TIME) return qualified('DISMAN-EVENT-MIB', 'sysUpTimeInstance');
    const found = this.mibs.locate(oid);
    if (!found) return oid.replace(/^1\b/, 'iso');
    const { node, rest } = found;
    const instance = node.kind === 'column' && !this.options.includes('b') ? this.index(node, rest) : rest;
    // Both define `enterprises` and the like, and scripts look for the later one.
    const module = node.module === 'RFC1155-SMI' ? 'SNMPv2-SMI' : node.module;
    return qualified(module, node.name) + (rest === '' ? '' : `.${instance}`);
  }

  /** With no type before it, as a traphandle gets it. */
  value(varbind: Varbind): string {
    const found = this.mibs.locate(varbind.oid)?.node;
    const units = found?.units && !this.options.includes('U') && /^(Int|Gauge|Counter|Time)/.test(varbind.type);
    return this.bareValue(varbind, found?.syntax) + (units ? ` ${found.units}` : '');
  }

  /** With its type, and no help from the MIB, as snmptrapd's embedded Perl gets it. */
  typedValue(varbind: Varbind): string {
    if (varbind.type === 'TimeTicks') return `Timeticks: (${varbind.raw}) ${longTicks(varbind.raw)}`;
    if (varbind.type === 'OctetString' && varbind.raw !== '') {
      const bytes = Buffer.from(varbind.raw, 'hex');
      return isPrintable(bytes) ? `STRING: ${quoted(bytes)}` : `Hex-STRING: ${hex(bytes)}`;
    }
    const type = TYPE_NAMES[varbind.type];
    return (type ? `${type}: ` : '') + this.bareValue(varbind, undefined);
  }

  private bareValue({ type, raw }: Varbind, syntax: Syntax | undefined): string {
    switch (type) {
      case 'Integer':
      case 'Gauge32': {
        const label = this.options.includes('e') || syntax?.base === 'Bits' ? undefined : syntax?.labels?.get(raw);
        return label ?? (syntax?.hint && syntax.base !== 'OctetString' ? hintedInteger(raw, syntax.hint) : String(raw));
      }
      case 'Counter32':
      case 'Counter64':
        return String(raw);
      case 'TimeTicks':
        return this.options.includes('t') ? String(raw) : `${Math.floor(raw / TICKS_A_DAY)}:${clock(raw)}`;
      case 'ObjectIdentifier':
        return this.oid(raw);
      case 'IpAddress':
        return raw ?? '0.0.0.0';
      case 'OctetString':
        return octets(Buffer.from(raw, 'hex'), syntax);
      case 'Opaque':
      case 'Unknown': {
        const number = opaqueNumber(Buffer.from(raw, 'hex'));
        if (number === undefined) return hex(Buffer.from(raw, 'hex'));
        return /^9f7[89]/.test(raw) ? Number(number).toFixed(6) : number;
      }
      default:
        return EXCEPTIONS[type];
    }
  }

  /** `ifName."eth0"`, `ipAddressType.ipv4."10.0.0.1"`. What cannot be read stays as numbers. */
  private index({ indexes = [] }: MibNode, instance: string): string {
    const arcs = instance.split('.').map(Number);
    const parts: string[] = [];
    let isAddress = false;
    for (const { node, implied } of indexes) {
      const syntax = node?.syntax;
      if (!syntax || arcs.length === 0 || syntax.base === 'ObjectIdentifier') break;
      if (syntax.base === 'IpAddress') parts.push(arcs.splice(0, 4).join('.'));
      else if (syntax.base === 'OctetString') {
        const fixed = implied ? arcs.length : syntax.fixedSize;
        const [start, length] = fixed === undefined ? [1, arcs[0] ?? 0] : [0, fixed];
        if (start + length > arcs.length) break;
        const string = arcs.splice(0, start + length).slice(start);
        const quote = fixed === undefined ? '"' : "'";
        parts.push(quote + indexString(string, isAddress) + quote);
      } else {
        const arc = arcs.shift() ?? 0;
        isAddress = syntax.conventions.includes('InetAddressType');
        parts.push((this.options.includes('e') ? undefined : syntax.labels?.get(arc)) ?? String(arc));
      }
    }
    return [...parts, ...arcs].join('.');
  }
}

function indexString(arcs: number[], isAddress: boolean): string {
  if (isAddress && arcs.length === 4) return arcs.join('.');
  if (isAddress && arcs.length === 16) return arcs.map((arc) => arc.toString(16).padStart(2, '0')).join(':');
  return arcs.map((arc) => (arc >= 0x20 && arc < 0x7f ? String.fromCharCode(arc) : '.')).join('');
}

function octets(bytes: Buffer, syntax: Syntax | undefined): string {
  if (syntax?.base === 'Bits') return `"${hex(bytes)}"`;
  const hinted = syntax?.base === 'OctetString' && syntax.hint ? hintedOctets(bytes, syntax.hint) : undefined;
  if (hinted === undefined) return isPrintable(bytes) ? quoted(bytes) : `"${hex(bytes)}"`;
  // Net-SNMP writes a MAC address as 0:1a:2b:3c:4d:5.
  if (/^1x[^\d*]$/.test(syntax?.hint ?? '')) return hinted.replace(/\b0(?=[\da-f])/g, '');
  return oneLine(hinted);
}

export function oneLine(text: string): string {
  return text.replace(/\r\n|[\n\r\v\f\x85\u2028\u2029]/g, ' ').replace(/[^\P{Cc}\t]/gu, '.');
}

function isPrintable(bytes: Buffer): boolean {
  return bytes.every((byte) => (byte >= 0x20 && byte < 0x7f) || (byte >= 0x09 && byte <= 0x0d));
}

function quoted(bytes: Buffer): string {
  return `"${oneLine(bytes.toString('latin1')).replace(/["\\]/g, '\\$&')}"`;
}

function hex(bytes: Buffer): string {
  return bytes.toString('hex').toUpperCase().replace(/../g, '$& ');
}

const TICKS_A_DAY = 8_640_000;

function clock(ticks: number): string {
  const two = (number: number): string => String(Math.floor(number)).padStart(2, '0');
  return `${Math.floor(ticks / 360_000) % 24}:${two((ticks / 6000) % 60)}:${two((ticks / 100) % 60)}.${two(ticks % 100)}`;
}

function longTicks(ticks: number): string {
  const days = Math.floor(ticks / TICKS_A_DAY);
  return days === 0 ? clock(ticks) : `${days} ${days === 1 ? 'day' : 'days'}, ${clock(ticks)}`;
}
