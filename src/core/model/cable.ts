/** A cable, or what is known of one. */
export interface IncidentLink {
  readonly from: string;
  readonly fromPort?: string;
  readonly to: string;
  readonly toPort?: string;
}

export function endOf(device: string, port: string | undefined): string {
  return port === undefined ? device : `${device} ${port}`;
}

/** `core2 swp2 – core3 swp1` */
export function cableOf({ from, fromPort, to, toPort }: IncidentLink): string {
  return `${endOf(from, fromPort)} – ${endOf(to, toPort)}`;
}
