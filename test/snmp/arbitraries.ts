import fc from 'fast-check';
import { addressText } from '../../src/snmp/address.ts';
import type { Trap, Value } from '../../src/snmp/trap.ts';

export const SEEDED = { seed: 162, numRuns: 300 };

const unsigned = fc.oneof(fc.nat(300), fc.integer({ min: 0, max: 2 ** 32 - 1 }));
const hex = fc.uint8Array({ maxLength: 300, size: 'max' }).map((bytes) => Buffer.from(bytes).toString('hex'));
const addressOf = (length: number) =>
  fc.uint8Array({ minLength: length, maxLength: length }).map((bytes) => addressText(Buffer.from(bytes), 0, length));

export const oid = fc.array(unsigned, { minLength: 1, maxLength: 20 }).map((arcs) => `1.3.6.1.4.1.${arcs.join('.')}`);

function typed(types: Value['type'][], raw: fc.Arbitrary<Value['raw']>) {
  return fc.record({ type: fc.constantFrom(...types), raw }, { noNullPrototype: true }) as fc.Arbitrary<Value>;
}

/** Those that every SNMP library reads alike. */
export const plainValue = fc.oneof(
  typed(['Integer'], fc.integer()),
  typed(['Counter32', 'Gauge32', 'TimeTicks'], unsigned),
  typed(['OctetString'], hex),
  typed(['ObjectIdentifier'], oid),
  typed(['IpAddress'], addressOf(4)),
  typed(['Null', 'NoSuchObject', 'NoSuchInstance', 'EndOfMibView'], fc.constant(null)),
);

const anyValue = fc.oneof(
  { arbitrary: plainValue, weight: 3 },
  typed(['Counter64'], fc.bigInt(0n, 2n ** 64n - 1n).map(String)),
  typed(['Opaque'], hex),
  typed(['IpAddress'], addressOf(16)),
  typed(
    ['ObjectIdentifier'],
    fc.nat().map((arc) => `2.${arc}`),
  ),
);

export function varbindsOf(value: fc.Arbitrary<Value>) {
  return fc.array(fc.tuple(oid, value).map(([name, held]) => ({ oid: name, ...held })));
}

const common = { uptime: unsigned, varbinds: varbindsOf(anyValue) };

export const v2Trap = fc
  .record({ ...common, pdu: fc.constantFrom('trap', 'inform'), trapOid: oid })
  .map((fields): Trap => ({ ...fields, version: '2c' }));

export const v1Trap = fc
  .record({ ...common, enterprise: oid, agentAddress: addressOf(4), generic: fc.nat(6), specific: unsigned })
  .map(({ generic, specific, ...fields }): Trap => {
    const trapOid = generic === 6 ? `${fields.enterprise}.0.${specific}` : `1.3.6.1.6.3.1.1.5.${generic + 1}`;
    return { ...fields, version: '1', pdu: 'trap', trapOid };
  });
