import { spawnSync } from 'node:child_process';
import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export function findProgram(name: string, alsoIn: string[] = []): string | undefined {
  return [...(process.env.PATH ?? '').split(delimiter), ...alsoIn]
    .filter(Boolean)
    .map((folder) => join(folder, name))
    .find((path) => {
      try {
        accessSync(path, constants.X_OK);
        return true;
      } catch {
        return false;
      }
    });
}

/** Of these, only Debian's starts what it installs. */
const INSTALL = {
  'apt-get': ['install', '-y', '--no-install-recommends'],
  dnf: ['install', '-y'],
  zypper: ['--non-interactive', 'install'],
  apk: ['add'],
  pacman: ['-S', '--noconfirm'],
  brew: ['install'],
} as const;

export type PackageManager = keyof typeof INSTALL;

export function packageManager(): PackageManager | undefined {
  return Object.keys(INSTALL).find((name): name is PackageManager => findProgram(name) !== undefined);
}

/** The distributions that keep old versions for long can be asked, with no network, which one they would install. */
const ASK_VERSION: Partial<Record<PackageManager, [program: string, ...args: string[]]>> = {
  'apt-get': ['apt-cache', 'policy'],
  dnf: ['dnf', '--cacheonly', 'info'],
};

/** Undefined where it is not known. */
export function offeredVersion(manager: PackageManager, name: string): string | undefined {
  const [program, ...args] = ASK_VERSION[manager] ?? [];
  if (program === undefined) return undefined;
  const { stdout } = spawnSync(program, [...args, name], { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } });
  return stdout?.match(/^\s*(?:Candidate|Version)\s*: (?:\d+:)?(\d[\d.]*)/m)?.[1];
}

/** The one command for a person to run. */
export function installCommand(manager: PackageManager, packages: string[]): string {
  return [...(manager === 'brew' ? [] : ['sudo']), manager, ...INSTALL[manager], ...packages].join(' ');
}

/** Installs packages and leaves none of `services` running or enabled. False where that was not possible. */
export function installPackages(manager: PackageManager, packages: string[], services: string[]): boolean {
  const install = [manager, ...INSTALL[manager], ...packages].join(' ');
  const script = manager === 'apt-get' ? withoutServices(`apt-get update -qq; ${install}`, services) : install;
  const privileged = manager === 'brew' || process.getuid?.() === 0;
  // With no terminal, sudo has nobody to ask for a password.
  const sudo = privileged ? [] : ['sudo', ...(process.stdin.isTTY ? [] : ['-n'])];
  const [program = '', ...args] = [...sudo, '/bin/sh', '-c', script];
  return spawnSync(program, args, { stdio: ['inherit', 2, 2] }).status === 0;
}

/** Debian's packages start their services unless policy-rc.d forbids it; one that the host has already is kept. */
function withoutServices(install: string, services: string[]): string {
  return `
    export DEBIAN_FRONTEND=noninteractive
    policy=/usr/sbin/policy-rc.d
    if [ ! -e $policy ]; then
      trap 'rm -f $policy' EXIT
      trap 'exit 1' INT TERM
      printf '#!/bin/sh\\nexit 101\\n' > $policy && chmod 755 $policy
    fi
    ${install} || exit 1
    for service in ${services.join(' ')}; do
      { systemctl disable --now $service || update-rc.d $service disable; } > /dev/null 2>&1
    done
    exit 0`;
}
