/** What the network model knows of the interface that a trap is about. */
export interface PortFacts {
  readonly ifIndex: number;
  /** ifName, else ifDescr. */
  readonly name: string;
  readonly alias?: string | undefined;
  /** IANAifType. */
  readonly type?: number | undefined;
  /** The switch, router or access point at its far end, by LLDP or CDP. It is remembered while the link is down. */
  readonly leadsTo?: string | undefined;
  /** It has an IP address. */
  readonly routed: boolean;
  /** It is a LAG, or a member of one. */
  readonly bundled: boolean;
  /** A phone or a computer has announced itself on it. */
  readonly endStation: boolean;
  /**
   * An Ethernet port that is neither routed nor bundled and leads to no network device, on a device that does report
   * its neighbours.
   */
  readonly access: boolean;
}
