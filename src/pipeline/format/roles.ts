export const ROLES = ['listen', 'correlate', 'dispatch', 'deliver', 'api'] as const;

export type Role = (typeof ROLES)[number];
