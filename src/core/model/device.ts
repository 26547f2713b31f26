export type Labels = Readonly<Record<string, string>>;

export const NO_LABELS: Labels = Object.freeze({});

export interface Device {
  /** The inventory name, else the address. */
  readonly name: string;
  /** The same for every trap of the device, whichever address sent it: the first one listed, else the sender's. */
  readonly address: string;
  readonly labels: Labels;
  /** The name of the device that this one is reached through. */
  readonly parent?: string;
  readonly timeZone?: string;
  /** How to read this device's strings where they are not UTF-8. */
  readonly encoding?: string;
}
