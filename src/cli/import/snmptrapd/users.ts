import { AUTH_PROTOCOLS, PRIV_PROTOCOLS, parseEngineId, protocolName } from '../../../snmp/usm/names.ts';
import { LeftOut, type Line, type Remarks } from '../conversion.ts';

interface Secret {
  protocol: string;
  passphrase: string;
}

interface User {
  name: string;
  auth?: Secret;
  priv?: Secret;
  engineIds?: string[];
}

const LEVELS = ['noauth', 'auth', 'priv'];

/** The createUser and authUser lines, which may come in any order. */
export class Users {
  private readonly created: { line: Line; user: User }[] = [];
  /** The lowest of LEVELS at which each user's traps were let in. */
  private readonly levels = new Map<string, number>();

  create(line: Line, words: string[]): void {
    const engineId = words[0] === '-e' ? parseEngineId(words[1] ?? '') : undefined;
    if (engineId === null) throw new LeftOut('an engine ID has 5 to 32 bytes, in hex');
    const [name = '', authName, authPhrase, privName, privPhrase = authPhrase] = words.slice(engineId ? 2 : 0);
    if (name === '' || Buffer.byteLength(name) > 32) throw new LeftOut('a user name has 1 to 32 characters');
    const user: User = { name };
    if (authName !== undefined) user.auth = secretOf(authName, authPhrase, AUTH_PROTOCOLS);
    if (privName !== undefined) user.priv = secretOf(privName, privPhrase, PRIV_PROTOCOLS);
    if (engineId) user.engineIds = [`0x${engineId}`];
    this.created.push({ line, user });
  }

  authorise(name: string, level = 'auth'): void {
    const rank = LEVELS.indexOf(level.toLowerCase().replace(/nopriv$|^auth(?=priv)/, ''));
    if (rank < 0) throw new LeftOut(`expected a level of ${LEVELS.join(', ')}`);
    this.levels.set(name, Math.min(rank, this.levels.get(name) ?? rank));
  }

  has(name: string): boolean {
    return this.created.some(({ user }) => user.name === name);
  }

  /** Lines that differ only in their engine ID become one user. */
  settings(remarks: Remarks, anyoneAllowed: boolean): User[] {
    const merged = new Map<string, User>();
    for (const { line, user } of this.created) {
      const has = Number(!!user.auth) + Number(!!user.priv);
      const needs = anyoneAllowed ? has : this.levels.get(user.name);
      if (needs !== undefined && needs > has) {
        remarks.leftOut(
          line,
          'createUser',
          'authUser asks for more security than this user has, so none of its traps got in',
        );
        continue;
      }
      if (needs === undefined)
        remarks.changed(line, 'createUser', 'no authUser names this user, but its traps now get in');
      else if (needs < has) {
        remarks.changed(line, 'createUser', `authUser let in less, but this user's traps must now have ${LEVELS[has]}`);
      }
      const identity = JSON.stringify([user.name, user.auth, user.priv]);
      const earlier = merged.get(identity);
      if (!earlier) merged.set(identity, user);
      else earlier.engineIds = earlier.engineIds && user.engineIds && [...earlier.engineIds, ...user.engineIds];
    }
    return [...merged.values()];
  }
}

function secretOf(written: string, passphrase: string | undefined, protocols: readonly string[]): Secret {
  const protocol = protocolName(written);
  if (!protocols.includes(protocol)) throw new LeftOut(`expected a protocol of ${protocols.join(', ')}`);
  if (passphrase === '-l' || passphrase === '-m')
    throw new LeftOut('Trapline needs the passphrase, not a key made from it');
  if (passphrase === undefined || Buffer.byteLength(passphrase) < 8) {
    throw new LeftOut('a passphrase needs at least 8 characters');
  }
  return { protocol, passphrase };
}
