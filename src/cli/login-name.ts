import { userInfo } from 'node:os';

/** Who runs this command. */
export function loginName(): string | undefined {
  try {
    return process.env.SUDO_USER ?? userInfo().username;
  } catch {
    // In a container, the user may have no name.
    return undefined;
  }
}
