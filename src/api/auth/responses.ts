import { z } from 'zod';
import { USER_ROLES } from '../../core/model/user-role.ts';

const role = z.enum(USER_ROLES);

export const me = z.object({
  name: z.string().optional().describe('Absent for http.token and for open access'),
  role,
  via: z.enum(['open', 'token', 'password', 'oidc']),
});

export const userList = z.object({ users: z.array(z.object({ name: z.string(), role })) });

export type Me = z.output<typeof me>;
export type UserList = z.output<typeof userList>;

/** The answer of `/auth/methods`. */
export interface SignInMethods {
  /** Nobody need sign in. */
  open: boolean;
  password: boolean;
  token: boolean;
  /** The provider's label. */
  oidc?: string | undefined;
}
