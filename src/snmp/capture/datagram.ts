/** The trap log keeps no community, so its exports have this one, which `replay` always takes. */
export const EXPORTED_COMMUNITY = 'exported';

export interface Datagram {
  /** Milliseconds since 1970; null, like `from`, where the recording does not say. */
  at: number | null;
  from: string | null;
  bytes: Buffer;
}

export interface CaptureError {
  /** Starts with the line or packet number. */
  error: string;
  /** The rest of the recording cannot be read. */
  fatal?: true;
}

export type CapturedDatagram = Datagram | CaptureError;

/** Where a parser puts what it finds. */
export interface Findings {
  add(found: CapturedDatagram): void;
  /** A packet that has nothing to do with SNMP. */
  skip(): void;
}

/** Takes a recording piece by piece, cut anywhere, and keeps a bounded part of it. */
export interface CaptureParser {
  write(chunk: Buffer): void;
  end(): void;
}
