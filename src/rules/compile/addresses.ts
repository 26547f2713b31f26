import { BlockList, isIP } from 'node:net';
import { LRUCache } from 'lru-cache';
import { report, type Scope } from './scope.ts';

const family = (address: string): 'ipv4' | 'ipv6' => (isIP(address) === 6 ? 'ipv6' : 'ipv4');

/** A test for the subnets, ranges and IPv6 addresses (which have many spellings) among these values; null with none. */
export function compileAddresses(values: readonly string[], scope: Scope): ((address: string) => boolean) | null {
  const blocks = new BlockList();
  let any = false;
  for (const value of values) {
    const [, first = '', mark, second = ''] = /^([^/\s-]+)(?:\s*([/-])\s*(\S+))?$/.exec(value) ?? [];
    if (!isIP(first) || (mark === undefined && isIP(first) === 4) || (mark === '-' && !isIP(second))) continue;
    try {
      if (mark === '/') blocks.addSubnet(first, Number(second), family(first));
      else if (mark === '-') blocks.addRange(first, second, family(first));
      else blocks.addAddress(first, 'ipv6');
      any = true;
    } catch {
      report(scope, () => `"${value}" is not a valid ${mark === '/' ? 'subnet' : 'range of addresses'}`);
    }
  }
  if (!any) return null;
  // One check costs more than all the rest of a trap's way through the rules.
  const answers = new LRUCache<string, boolean>({
    maxSize: 20_000,
    sizeCalculation: () => 1,
    memoMethod: (address) => isIP(address) !== 0 && blocks.check(address, family(address)),
  });
  return (address) => answers.memo(address);
}
