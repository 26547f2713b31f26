import type { EventVarbind, TrapEvent } from '../event.ts';
import type { MibNode } from '../node.ts';
import type { MibTree } from '../tree.ts';
import { hintedInteger } from './display-hint.ts';
import { formOf, octetsText } from './octets.ts';
import { opaqueNumber } from './opaque.ts';
import { hexText } from './strings.ts';
import { ticksText } from './times.ts';

function withUnits(text: string, node: MibNode | null): string {
  return node?.units === undefined ? text : `${text} ${node.units}`;
}

function numberText(value: number | string, node: MibNode | null): string {
  const syntax = node?.syntax;
  if (syntax?.labels && syntax.base !== 'Bits') return syntax.labels.get(Number(value)) ?? String(value);
  if (typeof value === 'number' && value >= 0 && syntax?.base === 'TimeTicks') return ticksText(value);
  if (typeof value === 'number' && syntax?.base === 'IpAddress') {
    return [24, 16, 8, 0].map((shift) => (value >>> shift) & 0xff).join('.');
  }
  return withUnits(syntax?.hint === undefined ? String(value) : hintedInteger(value, syntax.hint), node);
}

function isAddressType(node: MibNode | null): boolean {
  return node?.syntax?.conventions.some((name) => name.endsWith('InetAddressType')) === true;
}

/** The type that goes with an InetAddress: the one named after it, else the last before it, else one in its index. */
function addressTypeOf(address: EventVarbind, { varbinds }: TrapEvent): number | undefined {
  const types = varbinds.filter((other) => isAddressType(other.node) && other.instance === address.instance);
  const place = varbinds.indexOf(address);
  const sent =
    types.find(({ name }) => name === `${address.name}Type`) ??
    types.findLast((other) => varbinds.indexOf(other) < place) ??
    types[0];
  const type = sent?.raw ?? address.index[address.node?.indexes?.find(({ node }) => isAddressType(node))?.name ?? ''];
  return typeof type === 'number' ? type : undefined;
}

function stringValueText(varbind: EventVarbind, hex: string, event: TrapEvent): string {
  const syntax = varbind.node?.syntax;
  const addressType = formOf(syntax) === 'inet' ? addressTypeOf(varbind, event) : undefined;
  const text = octetsText(Buffer.from(hex, 'hex'), syntax, { encoding: event.device.encoding, addressType });
  // An enumeration that the device sent as its digits.
  return syntax?.base === 'Integer' && /^-?\d+$/.test(text) ? numberText(text, varbind.node) : text;
}

/** The readable value. It goes by the type that the device sent, and takes from the MIB whatever fits that. */
export function valueText(varbind: EventVarbind, event: TrapEvent, mibs: MibTree): string {
  switch (varbind.type) {
    case 'Integer':
    case 'Counter32':
    case 'Gauge32':
    case 'Counter64':
      return numberText(varbind.raw, varbind.node);
    case 'TimeTicks':
      return varbind.node?.syntax?.labels?.get(varbind.raw) ?? ticksText(varbind.raw);
    case 'OctetString':
      return stringValueText(varbind, varbind.raw, event);
    case 'Opaque': {
      const number = opaqueNumber(Buffer.from(varbind.raw, 'hex'));
      return number === undefined ? stringValueText(varbind, varbind.raw, event) : withUnits(number, varbind.node);
    }
    case 'Unknown':
      return hexText(Buffer.from(varbind.raw, 'hex'));
    case 'ObjectIdentifier':
      return mibs.label(varbind.raw);
    case 'IpAddress':
      return varbind.raw ?? '';
    case 'Null':
      return '';
    case 'NoSuchObject':
      return 'noSuchObject';
    case 'NoSuchInstance':
      return 'noSuchInstance';
    case 'EndOfMibView':
      return 'endOfMibView';
  }
}
