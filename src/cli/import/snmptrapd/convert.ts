import { type Endpoint, formatEndpoint } from '../../../core/endpoint.ts';
import { InputError } from '../../../core/problem.ts';
import { readTextFile } from '../../../core/text-file.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { parseEngineId } from '../../../snmp/usm/names.ts';
import { type Conversion, escapeVariables, LeftOut, type Line, linesOf, Remarks, wordsOf } from '../conversion.ts';
import { endpointOf, sourcesOf } from './addresses.ts';
import { Forwards } from './forwards.ts';
import { Users } from './users.ts';

/** Net-SNMP's enterprise number, then the mark of an engine ID that is made from text. */
const TEXT_ENGINE_PREFIX = '80001f8804';

const PERSISTENT = "snmptrapd's persistent file, such as /var/lib/snmp/snmptrapd.conf";

const EVERYWHERE = { ipv4: '0.0.0.0', ipv6: '::' };

const WITHOUT_COUNTERPART: [RegExp, string][] = [
  [
    /^(authGroup|authAccess|setAccess|com2sec6?|group|view|access)$/i,
    'list who may send under "communities" and "users"',
  ],
  [/^ignoreAuthFailure$/i, 'switch off the rule snmp-authentication-failure instead'],
  [/^(mibs|mibdirs|mibfile)$/i, 'list MIB files and folders under "mibs"'],
  [/^include(File|Dir|Search)$/i, 'give the included files to this command too'],
  [
    /^(format[12]|logOption|doNotLogTraps|doNotRetainNotificationLogs|sql\w+)$/i,
    'Trapline keeps a trap log of its own',
  ],
  [/^format$/i, 'a command gets traps in the usual format only, and Trapline keeps a trap log of its own'],
  [/^addForwarderInfo$/i, 'Trapline names the device in each trap that it forwards'],
  [/^(pidFile|doNotFork|agentXSocket|engineID(Type|Nic))$/i, 'it is about the snmptrapd process'],
];

/** A configuration from these snmptrapd.conf files. */
export function convertSnmptrapd(files: string[], mibs: MibTree): Conversion {
  const lines = files.flatMap((file) => linesOf(file, readTextFile(file))).flatMap(withoutSection);
  const reader = new Reader(mibs);
  const unknown = lines.filter((line) => !reader.read(line));
  if (lines.length > 0 && unknown.length === lines.length) {
    throw new InputError({ file: files[0], message: 'no line is an snmptrapd directive; expected an snmptrapd.conf' });
  }
  // Not even its first word is quoted: it may be the end of a passphrase that an editor wrapped.
  for (const line of unknown) reader.remarks.leftOut(line, 'line', 'not a directive that Trapline knows');
  return { content: escapeVariables(reader.settings()), remarks: reader.remarks.sorted() };
}

class Reader {
  readonly remarks = new Remarks();
  private readonly listen: Endpoint[] = [];
  /** The senders of each community; undefined for any. */
  private readonly communities = new Map<string, string[] | undefined>();
  private readonly users = new Users();
  private readonly authorised = new Map<Line, string>();
  private readonly forwards: Forwards;
  /** The types of processing of each access line. */
  private readonly allowed: string[] = [];
  private outputOption = '';
  private engineLine: Line | undefined;
  private engineBoots: number | undefined;
  private engineId: string | undefined;
  private anyoneAllowed = false;

  private readonly directives = new Map<string, (words: string[], line: Line) => void>([
    ['snmptrapdaddr', (words, line) => this.listenOn(words, line)],
    ['authcommunity', (words, line) => this.authCommunity(words, line)],
    ['createuser', (words, line) => this.users.create(line, words)],
    ['authuser', (words, line) => this.authUser(words, line)],
    ['disableauthorization', (words) => this.disableAuthorization(words)],
    ['usmuser', (words, line) => this.users.stored(line, words)],
    ['forward', (_, line) => this.forwards.forward(line)],
    ['traphandle', (_, line) => this.forwards.traphandle(line)],
    ['perl', (_, line) => this.forwards.perl(line)],
    ['outputoption', ([letters = ''], line) => this.setOutputOption(letters, line)],
    ['engineboots', ([count = '']) => this.setEngineBoots(count)],
    ['engineid', ([text = ''], line) => this.setEngineId(TEXT_ENGINE_PREFIX + Buffer.from(text).toString('hex'), line)],
    ['exactengineid', ([hex = ''], line) => this.setEngineId(hex, line)],
    ['oldengineid', ([hex = ''], line) => this.engineId ?? this.setEngineId(hex, line)],
  ]);

  constructor(mibs: MibTree) {
    this.forwards = new Forwards(mibs, this.remarks);
  }

  /** False for a line that is no known directive. */
  read(line: Line): boolean {
    const directive = this.directives.get(line.keyword.toLowerCase());
    const reason = WITHOUT_COUNTERPART.find(([keywords]) => keywords.test(line.keyword))?.[1];
    if (directive) this.remarks.attempt(line, line.keyword, () => directive(wordsOf(line.rest), line));
    else if (reason) this.remarks.leftOut(line, line.keyword, reason);
    return directive !== undefined || reason !== undefined;
  }

  settings(): Record<string, unknown> {
    for (const [line, name] of this.authorised) {
      if (!this.users.has(name))
        this.remarks.leftOut(
          line,
          line.keyword,
          `its user has no createUser or usmUser that was carried over; they may be in ${PERSISTENT}`,
        );
    }
    if (this.engineLine && this.engineBoots === undefined) {
      const cause =
        "its boot count starts again, so devices that send SNMPv3 informs will not believe this receiver's time";
      this.remarks.changed(
        this.engineLine,
        this.engineLine.keyword,
        `${cause}; give ${PERSISTENT}, to this command too`,
      );
    }
    const communities = [...this.communities].map(([name, sources]) => (sources ? { name, sources } : name));
    const users = this.users.settings(this.remarks, this.anyoneAllowed, this.engineId);
    const listen = this.listen.length > 0 ? this.listen : [endpointOf('', EVERYWHERE)];
    const forward = this.forwards.settings({
      listen,
      communities: [...this.communities.keys(), ...(this.anyoneAllowed ? [undefined] : [])],
      outputOption: this.outputOption,
      allowed: this.anyoneAllowed ? [] : this.allowed,
    });
    return {
      listen: [...new Set(listen.map(formatEndpoint))],
      communities: this.anyoneAllowed ? [...communities, { any: true }] : communities,
      ...(users.length > 0 && { users }),
      ...(this.engineId && { engineId: this.engineId }),
      ...(this.engineId && this.engineBoots !== undefined && { engineBoots: this.engineBoots }),
      ...(forward.length > 0 && { forward }),
    };
  }

  private listenOn(words: string[], line: Line): void {
    for (const address of words.join(',').split(/,+/)) {
      this.remarks.attempt(line, `${line.keyword} ${address}`, () => {
        this.listen.push(endpointOf(address, EVERYWHERE));
      });
    }
  }

  private authCommunity([types, name, source, ...view]: string[], line: Line): void {
    if (name === undefined) throw new LeftOut('expected the types of processing, then a community');
    this.noteLimits(line, types, view);
    const sources = sourcesOf(source);
    const earlier = this.communities.has(name) ? this.communities.get(name) : [];
    this.communities.set(name, earlier && sources && [...earlier, ...sources]);
  }

  private authUser([types, ...words]: string[], line: Line): void {
    if (words[0] === '-s' && words[1]?.toLowerCase() !== 'usm')
      throw new LeftOut('Trapline has only the USM security model');
    const [name, level, ...view] = words.slice(words[0] === '-s' ? 2 : 0);
    if (name === undefined) throw new LeftOut('expected the types of processing, then a user');
    this.noteLimits(line, types, view);
    this.users.authorise(name, level);
    this.authorised.set(line, name);
  }

  private noteLimits(line: Line, types: string | undefined, view: string[]): void {
    if (!/^(log|execute|net)(,(log|execute|net))*$/i.test(types ?? '')) {
      throw new LeftOut('expected the types of processing first, such as log,execute,net');
    }
    this.allowed.push(types ?? '');
    if (view.length > 0)
      this.remarks.changed(line, line.keyword, 'it is no longer limited to some traps; a drop rule can do that');
  }

  private disableAuthorization([value = '']: string[]): void {
    this.anyoneAllowed = /^(1|yes|true)$/i.test(value);
  }

  private setEngineId(written: string, line: Line): void {
    const hex = parseEngineId(written);
    if (hex === null) throw new LeftOut('an engine ID has 5 to 32 bytes');
    this.engineId = `0x${hex}`;
    this.engineLine = line;
  }

  private setEngineBoots(count: string): void {
    if (!/^\d{1,9}$/.test(count)) throw new LeftOut('expected a number');
    this.engineBoots = Math.max(this.engineBoots ?? 0, Number(count));
  }

  private setOutputOption(letters: string, line: Line): void {
    const others = letters.replace(/[-bensStUOq]/g, '');
    this.outputOption += letters.replace(/[^bensStU]/g, '');
    if (others) this.remarks.changed(line, line.keyword, 'of its letters, only b, e, n, s, S, t and U have an effect');
  }
}

/** `[snmp]` before a directive, or on a line of its own, only says which part of Net-SNMP reads it. */
function withoutSection(line: Line): Line[] {
  if (!/^\[\w+\]$/.test(line.keyword)) return [line];
  return linesOf('', line.rest).map(({ keyword, rest }) => ({ ...line, keyword, rest }));
}
