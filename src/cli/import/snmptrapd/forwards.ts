import { type Endpoint, formatEndpoint } from '../../../core/endpoint.ts';
import type { MibTree } from '../../../mib/tree.ts';
import { isOwn } from '../../../network/forward/targets.ts';
import { LeftOut, type Line, type Remarks } from '../conversion.ts';
import { oidsOf } from '../trap-oid.ts';
import { endpointOf } from './addresses.ts';

interface Forward {
  to: string;
  community?: string;
  traps?: string[];
  except?: string[];
}

interface Target {
  lines: Line[];
  endpoint: Endpoint;
  isDefault: boolean;
  traps: string[];
}

/** The forward lines, by destination. */
export class Forwards {
  private readonly targets = new Map<string, Target>();

  add(line: Line, [traps, destination, ...more]: string[], mibs: MibTree): void {
    if (traps === undefined || destination === undefined || more.length > 0) {
      throw new LeftOut('expected an OID or "default", then one destination');
    }
    const endpoint = endpointOf(destination, { ipv4: '127.0.0.1', ipv6: '::1' });
    const to = formatEndpoint(endpoint);
    const isDefault = traps.toLowerCase() === 'default';
    const oids = isDefault ? [] : oidsOf(traps.replace(/\.?\*$/, ''), mibs);
    const target = this.targets.get(to) ?? { lines: [], endpoint, isDefault, traps: [] };
    target.lines.push(line);
    target.isDefault ||= isDefault;
    target.traps.push(...oids);
    this.targets.set(to, target);
  }

  settings(listen: Endpoint[], communities: string[], remarks: Remarks): Forward[] {
    const named = [...new Set([...this.targets.values()].flatMap(({ traps }) => traps))];
    return [...this.targets].flatMap(([to, { lines, endpoint, isDefault, traps }]) => {
      const loops = isOwn(endpoint, listen);
      for (const line of lines) {
        if (loops)
          remarks.leftOut(line, 'forward', 'Trapline listens there itself; change "listen", then add it again');
        // snmptrapd passed each trap on with the community that it came with.
        else if (communities.length !== 1) {
          remarks.changed(
            line,
            'forward',
            'all traps go out with one community; set the one that this manager expects',
          );
        }
      }
      if (loops) return [];
      const target = { to, community: communities[0] };
      if (!isDefault) return { ...target, traps };
      // "default" stands for the traps that no other line names.
      const except = named.filter((oid) => !traps.some((own) => `${own}.`.startsWith(`${oid}.`)));
      return except.length > 0 ? { ...target, except } : target;
    });
  }
}
