import { type Command, InvalidArgumentError } from 'commander';
import { ROLES, type Role } from '../../pipeline/format/roles.ts';
import { type MibOptions, withMibs } from '../options.ts';
import { serve } from '../serve/serve.ts';

function roles(value: string, earlier: Role[] = []): Role[] {
  const named = value.split(',').map((name) => name.trim());
  const unknown = named.find((name) => !ROLES.some((role) => role === name));
  if (unknown !== undefined) throw new InvalidArgumentError(`The roles are ${ROLES.join(', ')}.`);
  return ROLES.filter((role) => named.includes(role) || earlier.includes(role));
}

export function register(command: Command): void {
  withMibs(command)
    .option('--role <roles>', `run only some of ${ROLES.join(',')}`, roles)
    .option('--install-redis', "where there is no Redis server, install one with the system's package manager")
    .addHelpText('after', '\nSIGHUP reloads the configuration, MIBs, rules and templates. SIGTERM drains and stops.')
    .action(async ({ config, mibs, role, installRedis }: MibOptions & { role?: Role[]; installRedis?: boolean }) => {
      try {
        await serve({ config, mibs, roles: role ?? [...ROLES], installRedis: installRedis === true });
      } finally {
        // All is stored by now. A connection that is still being retried must not keep the process.
        setTimeout(() => process.exit(), 100).unref();
      }
    });
}
