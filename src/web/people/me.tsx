import type { VNode } from 'preact';
import type { Me } from '../../api/auth/responses.ts';
import type { Children } from '../parts/basics.tsx';
import { Shared, stored, useShared } from '../shared.ts';

/** Who is signed in. Absent until the receiver has said. */
export const me = new Shared<Me | undefined>(undefined);

/** The signed-in name, else the one last typed in this browser. */
export const myName = (): string | undefined => me.value?.name ?? stored('name');

export function useMay(role: 'operator' | 'admin' = 'operator'): boolean {
  const own = useShared(me)?.role;
  return own === 'admin' || own === role;
}

/** Leaves out controls that the receiver would refuse to this person. */
export function Allowed({ to, children }: Children & { to?: 'admin' }): VNode | null {
  // biome-ignore lint/complexity/noUselessFragments: children may be text or a list
  return useMay(to) ? <>{children}</> : null;
}
