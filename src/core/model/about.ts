/**
 * - `link`: an interface is down.
 * - `port`: a fault that takes an interface down, such as UDLD or an error-disabled port.
 * - `session`: a routing neighbour, a tunnel or a routing interface is lost.
 * - `takeover`: the device has become a subnet's gateway, or a spanning tree's root, in place of another.
 * - `poe`: a port delivers no power. `poe-supply`: what feeds the PoE ports of a slot has failed.
 * - `ring`: a ring is open. `ring-port`: it blocks a port.
 * - `module`: a card or a stack member is out of service, and its ports with it.
 * - `supply`: a power supply has failed or lost its input.
 * - `hardware`: a fan, a disk or a temperature. No other device's fault explains one.
 * - `mains`: a UPS has lost its input.
 * - `restart`, `unreachable`: the whole device.
 */
export const KINDS = [
  'link',
  'port',
  'session',
  'takeover',
  'poe',
  'poe-supply',
  'ring',
  'ring-port',
  'module',
  'supply',
  'hardware',
  'mains',
  'restart',
  'unreachable',
] as const;

export type Kind = (typeof KINDS)[number];

/** What an alert is about, in terms that all vendors share. Incidents are joined on these. */
export interface About {
  readonly kind?: Kind;
  readonly ifIndex?: string;
  /** The interface's name. */
  readonly interface?: string;
  /** The device's own address on that interface. */
  readonly address?: string;
  /** The address of the far end of a session. */
  readonly neighbor?: string;
  /** The router ID of the far end. */
  readonly routerId?: string;
  readonly ring?: string;
  /** The slot, stack member or PoE group, as the device's interface names number it. */
  readonly slot?: string;
  /** The number of a port in that slot, where there is no ifIndex. */
  readonly port?: string;
}
