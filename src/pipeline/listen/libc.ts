import { requireLibrary } from '../../core/require.ts';

/** The calls of Linux's C library that Node has no way to make. Each returns what its manual page says. */
export interface Libc {
  recvmmsg(socket: number, headers: Buffer, count: number, flags: number, timeout: null): number;
  getsockname(socket: number, name: Buffer, length: Uint32Array): number;
  getnameinfo(name: Buffer, length: number, host: Buffer, room: number, port: null, none: 0, flags: number): number;
  /** Where a buffer lies in memory. */
  addressOf(buffer: Buffer): bigint;
}

/** Throws, with the reason, where the calls cannot be made. */
export function loadLibc(): Libc {
  // The structures that callers fill in are those of 64-bit, little-endian Linux.
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) {
    throw new Error('this is not Linux on x64 or arm64');
  }
  const koffi: typeof import('koffi') = requireLibrary('koffi');
  const library = koffi.load(null);
  return {
    recvmmsg: library.func('int recvmmsg(int, void *, unsigned int, int, void *)'),
    getsockname: library.func('int getsockname(int, void *, void *)'),
    getnameinfo: library.func('int getnameinfo(void *, unsigned int, void *, unsigned int, void *, unsigned int, int)'),
    addressOf: koffi.address,
  };
}
