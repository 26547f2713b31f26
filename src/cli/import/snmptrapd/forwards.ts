import { basename } from 'node:path';
import { type Endpoint, formatEndpoint } from '../../../core/endpoint.ts';
import { readTextFile } from '../../../core/text-file.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { isOwn } from '../../../network/forward/targets.ts';
import { LeftOut, type Line, type Remarks, wordsOf } from '../conversion.ts';
import { type CommandLine, shellWords } from '../shell-words.ts';
import { oidsOf } from '../trap-oid.ts';
import { endpointOf } from './addresses.ts';

type Destination = { endpoint: Endpoint } | CommandLine | { file: string; format: 'zabbix' };

interface Target {
  lines: Line[];
  destination: Destination;
  /** `default` is the traps that no other line names. */
  takes: 'all' | 'default' | 'named';
  traps: string[];
}

/** What the rest of the file says about passing traps on. */
export interface Surroundings {
  listen: Endpoint[];
  communities: (string | undefined)[];
  outputOption: string;
  /** For each sender that is let in, the types of processing that it was allowed. */
  allowed: string[];
}

const ZABBIX_FILE = '/tmp/zabbix_traps.tmp';

/** The forward, traphandle and perl lines, by destination. */
export class Forwards {
  private readonly targets = new Map<string, Target>();
  private readonly mibs: MibTree;
  private readonly remarks: Remarks;

  constructor(mibs: MibTree, remarks: Remarks) {
    this.mibs = mibs;
    this.remarks = remarks;
  }

  forward(line: Line): void {
    const [traps, destination, ...more] = wordsOf(line.rest);
    if (traps === undefined || destination === undefined || more.length > 0) {
      throw new LeftOut('expected an OID or "default", then one destination');
    }
    this.add(line, traps, { endpoint: endpointOf(destination, { ipv4: '127.0.0.1', ipv6: '::1' }) });
  }

  traphandle(line: Line): void {
    const [, traps = '', command = ''] = /^(\S+)\s*(.*)$/s.exec(line.rest) ?? [];
    if (traps === '-F') throw new LeftOut('a command gets traps in the usual format only');
    this.add(line, traps.replace(/^"(.*)"$/, '$1'), shellWords(command));
  }

  /** The two embedded handlers that are in wide use have counterparts. */
  perl(line: Line): void {
    const script = /^do\s+["']([^"']+)["']/.exec(line.rest)?.[1] ?? '';
    if (basename(script).startsWith('zabbix_trap_receiver')) {
      const file = zabbixFileOf(script) ?? ZABBIX_FILE;
      this.add(line, undefined, { file, format: 'zabbix' });
      this.remarks.changed(line, 'perl', `Trapline writes ${file} itself; see that this is Zabbix's SNMPTrapperFile`);
    } else if (basename(script).startsWith('snmptthandler')) {
      this.add(line, undefined, { command: ['/usr/sbin/snmptthandler'] });
      this.remarks.changed(line, 'perl', 'snmptthandler runs in place of the embedded handler');
    } else throw new LeftOut('Trapline embeds no Perl; a script that reads standard input can go under "forward"');
  }

  settings(around: Surroundings): object[] {
    const named = [...new Set([...this.targets.values()].flatMap(({ traps }) => traps))];
    const isUnder = (oid: string, subtree: string): boolean => `${oid}.`.startsWith(`${subtree}.`);
    return [...this.targets.values()].flatMap((target) => {
      const { takes, traps } = target;
      const settings = this.destinationOf(target, around);
      if (!settings || takes === 'all') return settings ?? [];
      // snmptrapd gives a trap only to the lines that name it most closely, be they forward or traphandle.
      const except = named
        .filter((oid) => takes === 'default' || traps.some((own) => isUnder(oid, own)))
        .filter((oid) => !traps.some((own) => isUnder(own, oid)));
      return { ...settings, ...(takes === 'named' && { traps }), ...(except.length > 0 && { except }) };
    });
  }

  private add(line: Line, written: string | undefined, destination: Destination): void {
    const takes = written === undefined ? 'all' : written.toLowerCase() === 'default' ? 'default' : 'named';
    const oids = takes === 'named' && written ? oidsOf(written.replace(/\.?\*$/, ''), this.mibs) : [];
    const key = JSON.stringify(destination);
    const target: Target = this.targets.get(key) ?? { lines: [], destination, takes, traps: [] };
    target.lines.push(line);
    if (takes !== 'named') target.takes = takes;
    target.traps.push(...oids);
    this.targets.set(key, target);
  }

  private destinationOf({ lines, destination }: Target, around: Surroundings): object | undefined {
    const { listen, communities, outputOption, allowed } = around;
    const remark = (kind: 'leftOut' | 'changed', why: string): undefined => {
      for (const line of lines) this.remarks[kind](line, line.keyword, why);
    };
    if ('endpoint' in destination) {
      if (isOwn(destination.endpoint, listen)) {
        return remark('leftOut', 'Trapline listens there itself; change "listen", then add it again');
      }
      // snmptrapd passed each trap on with the community that it came with.
      if (communities.length !== 1 || communities[0] === undefined) {
        remark('changed', 'all traps go out with one community; set the one that this manager expects');
      }
      return { to: formatEndpoint(destination.endpoint), community: communities.find(Boolean) };
    }
    const executing = allowed.filter((types) => /execute/i.test(types)).length;
    if (allowed.length > 0 && executing === 0)
      return remark('leftOut', 'no sender is allowed "execute", so it never ran');
    if (executing < allowed.length) remark('changed', 'it now gets the traps of senders without "execute" too');
    return { ...destination, ...(outputOption && { outputOption }) };
  }
}

function zabbixFileOf(script: string): string | undefined {
  try {
    return /^\$SNMPTrapperFile\s*=\s*["'](.+)["']/m.exec(readTextFile(script))?.[1];
  } catch {
    return undefined;
  }
}
