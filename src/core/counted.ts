export const grouped = (count: number): string => count.toLocaleString('en');

/** `1 alert`, `2,000 alerts`. */
export const counted = (count: number, noun: string): string => `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
