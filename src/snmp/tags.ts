export const INTEGER = 0x02;
export const OCTET_STRING = 0x04;
export const NULL = 0x05;
export const OBJECT_IDENTIFIER = 0x06;
export const SEQUENCE = 0x30;

export const IP_ADDRESS = 0x40;
export const COUNTER32 = 0x41;
export const GAUGE32 = 0x42;
export const TIME_TICKS = 0x43;
export const OPAQUE = 0x44;
export const COUNTER64 = 0x46;

export const NO_SUCH_OBJECT = 0x80;
export const NO_SUCH_INSTANCE = 0x81;
export const END_OF_MIB_VIEW = 0x82;

export const GET_REQUEST = 0xa0;
export const GET_NEXT_REQUEST = 0xa1;
export const RESPONSE = 0xa2;
export const TRAP_V1 = 0xa4;
export const GET_BULK_REQUEST = 0xa5;
export const INFORM = 0xa6;
export const TRAP_V2 = 0xa7;
export const REPORT = 0xa8;
