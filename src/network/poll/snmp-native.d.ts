// The part of snmp-native that is used here; it ships no types.
declare module 'snmp-native' {
  import type { Socket } from 'node:dgram';
  import { EventEmitter } from 'node:events';

  export interface VarBind {
    oid: number[];
    /** The BER tag of the value. */
    type: number;
    valueRaw: Buffer;
  }

  export type Callback = (error: Error | null, varbinds?: VarBind[]) => void;

  export class Session extends EventEmitter {
    socket: Socket | undefined;
    constructor(options: { host: string; port: number; community: string; family: string; timeouts: number[] });
    get(options: { oid: number[] }, callback: Callback): void;
    getNext(options: { oid: number[] }, callback: Callback): void;
    close(): void;
  }
}
