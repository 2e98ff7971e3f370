// Lists the roles that a token can have in an organisation, and the permissions of each role.

export const DEFAULT_ORG = "default";

export const roles = ["owner", "admin", "issuer", "verifier", "member"] as const;

export type Role = (typeof roles)[number];

/** Which roles have each permission. For `operate`, the token must also belong to the default organisation. */
export const permissions = {
  read: roles,
  verify: ["owner", "admin", "verifier"],
  issue: ["owner", "admin", "issuer"],
  manage: ["owner", "admin"],
  operate: ["owner"],
} as const satisfies Record<string, readonly Role[]>;

export type Permission = keyof typeof permissions;
