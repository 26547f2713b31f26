import { validate } from '../../../core/input/schema-problems.ts';
import { credentialsSchema, type Secret } from '../../../snmp/settings.ts';
import { AUTH_PROTOCOLS, PRIV_PROTOCOLS, parseEngineId, protocolName } from '../../../snmp/usm/names.ts';
import { LeftOut, type Line, type Remarks } from '../conversion.ts';

interface User {
  name: string;
  auth?: Secret | undefined;
  priv?: Secret | undefined;
  engineIds?: string[] | undefined;
}

const LEVELS = ['noauth', 'auth', 'priv'];

/** As a usmUser line names them; null is none. */
const PROTOCOL_OIDS = new Map<string, string | null>([
  ...[null, ...AUTH_PROTOCOLS].map((name, at): [string, string | null] => [`1.3.6.1.6.3.10.1.1.${at + 1}`, name]),
  ['1.3.6.1.6.3.10.1.2.1', null],
  ['1.3.6.1.6.3.10.1.2.2', 'des'],
  ['1.3.6.1.6.3.10.1.2.4', 'aes128'],
  ['1.3.6.1.4.1.14832.1.3', 'aes192'],
  ['1.3.6.1.4.1.14832.1.4', 'aes256'],
  ['1.3.6.1.4.1.9.12.6.1.1', 'aes192c'],
  ['1.3.6.1.4.1.9.12.6.1.2', 'aes256c'],
]);

/** The createUser, usmUser and authUser lines, which may come in any order. */
export class Users {
  private readonly created: { line: Line; user: User }[] = [];
  /** The lowest of LEVELS at which each user's traps were let in. */
  private readonly levels = new Map<string, number>();

  create(line: Line, words: string[]): void {
    const engineId = words[0] === '-e' ? engineIdOf(words[1]) : undefined;
    const [name = '', ...rest] = words.slice(engineId ? 2 : 0);
    const auth = takeSecret(rest, AUTH_PROTOCOLS);
    const priv = takeSecret(rest, PRIV_PROTOCOLS, auth);
    this.add(line, { name, auth, priv, engineIds: engineId ? [engineId] : undefined });
  }

  /** What snmptrapd makes of a createUser line in its persistent file: the keys, localized to one engine. */
  stored(line: Line, words: string[]): void {
    const [status, , engineId, written = '', , , authOid = '', authKey, privOid = '', privKey] = words;
    if (privKey === undefined) throw new LeftOut('expected a user as snmptrapd stores it');
    if (status !== '1') throw new LeftOut('this user is not active');
    const secret = (oid: string, key: string | undefined): Secret | undefined => {
      const protocol = PROTOCOL_OIDS.get(oid.replace(/^\./, ''));
      if (protocol === undefined) throw new LeftOut('Trapline does not have one of its protocols');
      return protocol === null ? undefined : { protocol, key };
    };
    const name = /^0x([\da-f]{2})+$/i.test(written) ? Buffer.from(written.slice(2), 'hex').toString() : written;
    const [auth, priv] = [secret(authOid, authKey), secret(privOid, privKey)];
    this.add(line, { name: name.replace(/\0$/, ''), auth, priv, engineIds: [engineIdOf(engineId)] });
  }

  authorise(name: string, level = 'auth'): void {
    const rank = LEVELS.indexOf(level.toLowerCase().replace(/nopriv$|^auth(?=priv)/, ''));
    if (rank < 0) throw new LeftOut(`expected a level of ${LEVELS.join(', ')}`);
    this.levels.set(name, Math.min(rank, this.levels.get(name) ?? rank));
  }

  has(name: string): boolean {
    return this.created.some(({ user }) => user.name === name);
  }

  /** An entry for each level at which a user's traps got in. Lines that differ only in their engine ID become one. */
  settings(remarks: Remarks, anyoneAllowed: boolean, ownEngineId: string | undefined): User[] {
    const merged = new Map<string, User>();
    for (const { line, user } of this.created) {
      const has = Number(!!user.auth) + Number(!!user.priv);
      const needs = anyoneAllowed ? 0 : this.levels.get(user.name);
      const isLocalized = Boolean(user.auth?.key ?? user.priv?.key);
      const engineIds = user.engineIds ?? (isLocalized && ownEngineId ? [ownEngineId] : undefined);
      if (needs !== undefined && needs > has) {
        remarks.leftOut(
          line,
          line.keyword,
          'authUser asks for more security than this user has, so none of its traps got in',
        );
        continue;
      }
      if (isLocalized && !engineIds) {
        remarks.leftOut(line, line.keyword, "its key is for snmptrapd's own engine ID; give the persistent file too");
        continue;
      }
      if (needs === undefined)
        remarks.changed(line, line.keyword, 'no authUser names this user, but its traps now get in');
      else if (needs < has) {
        const cause = `snmptrapd let this user in with ${LEVELS[needs]} too, so it has an entry for each level`;
        remarks.changed(line, line.keyword, `${cause}; delete those that no device uses`);
      }
      for (let level = has; level >= (needs ?? has); level--) {
        const auth = level > 0 ? user.auth : undefined;
        const entry: User = { name: user.name, auth, priv: level > 1 ? user.priv : undefined, engineIds };
        const identity = JSON.stringify([entry.name, entry.auth, entry.priv, isLocalized && level > 0 && engineIds]);
        const earlier = merged.get(identity);
        if (!earlier) merged.set(identity, entry);
        else earlier.engineIds = earlier.engineIds && engineIds && [...new Set([...earlier.engineIds, ...engineIds])];
      }
    }
    return [...merged.values()];
  }

  private add(line: Line, user: User): void {
    const result = validate(credentialsSchema, { name: user.name, auth: user.auth, priv: user.priv });
    if ('problems' in result) throw new LeftOut(result.problems[0]?.message);
    this.created.push({ line, user });
  }
}

function engineIdOf(written = ''): string {
  const hex = parseEngineId(written);
  if (hex === null) throw new LeftOut('an engine ID has 5 to 32 bytes, in hex');
  return `0x${hex}`;
}

/** Takes a protocol and its passphrase or key off the front of `words`. With neither, it has those of `otherwise`. */
function takeSecret(words: string[], protocols: readonly string[], otherwise?: Secret): Secret | undefined {
  const written = words.shift();
  if (written === undefined) return undefined;
  const protocol = protocolName(written);
  if (!protocols.includes(protocol)) throw new LeftOut(`expected a protocol of ${protocols.join(', ')}`);
  const next = words.shift();
  if (next === '-l') return { protocol, key: words.shift() };
  if (next === '-m') return { protocol, masterKey: words.shift() };
  return next === undefined ? { ...otherwise, protocol } : { protocol, passphrase: next };
}
