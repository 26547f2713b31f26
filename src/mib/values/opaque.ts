/** The fewest digits that give the same single-precision number: 0.1, not 0.10000000149. */
export function floatText(value: number): string {
  for (let digits = 1; digits <= 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(value);
}

/** The number in an Opaque, as Net-SNMP wraps floats and 64-bit integers; undefined for any other content. */
export function opaqueNumber(bytes: Buffer): string | undefined {
  const body = bytes.subarray(3);
  if (bytes[0] !== 0x9f || bytes[2] !== body.length || body.length === 0 || body.length > 9) return undefined;
  const whole = BigInt(`0x${body.toString('hex')}`);
  switch (bytes[1]) {
    case 0x78:
      return body.length === 4 ? floatText(body.readFloatBE()) : undefined;
    case 0x79:
      return body.length === 8 ? String(body.readDoubleBE()) : undefined;
    case 0x7a:
      return String(BigInt.asIntN(8 * body.length, whole));
    case 0x76:
    case 0x7b:
      return String(whole);
    default:
      return undefined;
  }
}
