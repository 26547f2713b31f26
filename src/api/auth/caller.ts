import { USER_ROLES, type UserRole } from '../../core/model/user-role.ts';
import { HttpError } from '../http-error.ts';

/** Who makes a request. */
export interface Caller {
  /** Absent for `http.token` and for open access, where the sender says who acts. */
  name?: string;
  role: UserRole;
  via: 'open' | 'token' | 'password' | 'oidc';
}

declare module 'hono' {
  interface ContextVariableMap {
    caller: Caller;
  }
}

export function requireRole({ role }: Caller, needed: UserRole): void {
  if (USER_ROLES.indexOf(role) >= USER_ROLES.indexOf(needed)) return;
  throw new HttpError(403, `this needs the role ${needed}, and yours is ${role}`);
}
