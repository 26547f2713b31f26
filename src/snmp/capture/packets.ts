import { INTEGER, SEQUENCE } from '../tags.ts';
import type { Findings } from './datagram.ts';
import { Fragments, type Unfinished } from './fragments.ts';
import { readIp, UDP } from './ip.ts';
import { IP_OFFSETS } from './link.ts';

const UDP_HEADER = 8;

export interface Frame {
  at: number | null;
  linkType: number;
  bytes: Buffer;
}

/** Finds the SNMP datagrams among captured frames. */
export class Packets {
  /** Packets so far, which numbers them as Wireshark does. */
  count = 0;
  private readonly findings: Findings;
  private readonly fragments = new Fragments((datagram) => this.reportUnfinished(datagram));
  /** Whatever goes to these is shown, good or bad. A port joins them once SNMP has been sent to it. */
  private readonly snmpPorts = new Set([162, 1162]);
  private readonly unknownLinkTypes = new Set<number>();

  constructor(findings: Findings) {
    this.findings = findings;
  }

  read({ at, linkType, bytes }: Frame): void {
    this.count++;
    const offset = IP_OFFSETS.get(linkType)?.(bytes) ?? this.refuseLinkType(linkType);
    const ip = offset < 0 ? null : readIp(bytes.subarray(offset));
    if (ip?.protocol !== UDP) {
      this.findings.skip();
    } else if (!ip.piece || (ip.cut && ip.piece.offset === 0)) {
      this.readUdp(ip.payload, at, ip.from, ip.cut);
    } else if (!ip.cut) {
      const whole = this.fragments.add(ip.piece, ip.payload, { packet: this.count, from: ip.from, at: at ?? 0 });
      if (whole) this.readUdp(whole, at, ip.from, false);
    }
  }

  end(): void {
    this.fragments.end();
  }

  private readUdp(udp: Buffer, at: number | null, from: string, cut: boolean): void {
    if (!this.isForSnmp(udp)) {
      this.findings.skip();
    } else if (cut) {
      const cause = 'was captured only in part; capture with a larger snapshot length (tcpdump -s 0)';
      this.findings.add({ error: `packet ${this.count}: the datagram from ${from} ${cause}` });
    } else {
      this.findings.add({ at, from, bytes: udp.subarray(UDP_HEADER, udp.readUInt16BE(4) || udp.length) });
    }
  }

  private isForSnmp(udp: Buffer): boolean {
    if (udp.length < UDP_HEADER) return false;
    const port = udp.readUInt16BE(2);
    const length = udp[UDP_HEADER + 1] ?? 0;
    const versionAt = UDP_HEADER + 2 + (length > 0x80 ? length - 0x80 : 0);
    if (udp[UDP_HEADER] === SEQUENCE && udp[versionAt] === INTEGER) this.snmpPorts.add(port);
    return this.snmpPorts.has(port);
  }

  private reportUnfinished({ packet, from, first }: Unfinished): void {
    if (first && !this.isForSnmp(first)) return;
    const hint = first ? '; a capture filter on the port alone keeps only the first' : '';
    this.findings.add({ error: `packet ${packet}: IP fragments of a datagram from ${from} are missing${hint}` });
  }

  private refuseLinkType(linkType: number): number {
    if (!this.unknownLinkTypes.has(linkType)) {
      const remedy = 'capture on an Ethernet, loopback or "any" interface';
      this.findings.add({ error: `packet ${this.count}: link type ${linkType} is not supported; ${remedy}` });
    }
    this.unknownLinkTypes.add(linkType);
    return -1;
  }
}
