// What polls have learned of one device. These are stored and exported, so they only grow.

/** Another device at the far end of an interface. It is remembered while the link is down. */
export interface NeighborFacts {
  protocol: 'lldp' | 'cdp';
  /** As it calls itself. */
  name?: string;
  /** Its interface, as it calls it. */
  port?: string;
  /** Its management address. */
  address?: string;
  chassisId?: string;
  /** It says that it is a phone or a computer, and not a switch, a router or an access point. */
  endStation?: true;
}

export interface InterfaceFacts {
  ifIndex: number;
  /** ifName, else ifDescr. */
  name: string;
  /** ifDescr, where it differs. */
  description?: string;
  alias?: string;
  /** IANAifType. */
  type?: number;
  /** At the last poll. Up where absent. */
  state?: 'down' | 'shutdown';
  /** The ifIndex of the LAG that it is a member of. */
  lag?: number;
  /** With their prefix lengths: `198.51.100.5/30`. */
  addresses?: string[];
  neighbors?: NeighborFacts[];
}

export interface DeviceFacts {
  /** `Device.name` and `Device.address`. */
  name: string;
  address: string;
  sysName?: string;
  chassisId?: string;
  /** Of OSPF and BGP. */
  routerIds?: string[];
  /** Trapline's own host is on one of its subnets, or polls enter the network through it. */
  entry?: true;
  interfaces: InterfaceFacts[];
}
