/** Each may do all that those before it may. */
export const USER_ROLES = ['viewer', 'operator', 'admin'] as const;

export type UserRole = (typeof USER_ROLES)[number];
