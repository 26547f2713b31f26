import type { MibTree } from '../tree.ts';

/** The makers whose traps a network is most likely to see, by their numbers in IANA's Private Enterprise registry. */
const WELL_KNOWN = new Map([
  [2, 'IBM'],
  [9, 'Cisco'],
  [11, 'Hewlett-Packard'],
  [42, 'Sun Microsystems'],
  [43, '3Com'],
  [52, 'Cabletron'],
  [111, 'Oracle'],
  [171, 'D-Link'],
  [193, 'Ericsson'],
  [207, 'Allied Telesis'],
  [232, 'Compaq'],
  [311, 'Microsoft'],
  [318, 'APC'],
  [476, 'Liebert'],
  [534, 'Eaton'],
  [637, 'Alcatel'],
  [674, 'Dell'],
  [789, 'NetApp'],
  [890, 'Zyxel'],
  [1588, 'Brocade'],
  [1916, 'Extreme Networks'],
  [1991, 'Foundry'],
  [2011, 'Huawei'],
  [2021, 'UCD-SNMP'],
  [2620, 'Check Point'],
  [2636, 'Juniper'],
  [3375, 'F5'],
  [3902, 'ZTE'],
  [4526, 'Netgear'],
  [5624, 'Enterasys'],
  [5951, 'NetScaler'],
  [6027, 'Force10'],
  [6486, 'Alcatel-Lucent Enterprise'],
  [6527, 'Nokia (TiMetra)'],
  [6574, 'Synology'],
  [6876, 'VMware'],
  [8072, 'Net-SNMP'],
  [8741, 'SonicWall'],
  [12356, 'Fortinet'],
  [14179, 'Cisco (Airespace)'],
  [14823, 'Aruba'],
  [14988, 'MikroTik'],
  [25053, 'Ruckus'],
  [25461, 'Palo Alto Networks'],
  [25506, 'H3C'],
  [29671, 'Meraki'],
  [30065, 'Arista'],
  [41112, 'Ubiquiti'],
]);

/** Whose subtree an OID is in; null outside `enterprises`. The name is the maker's, else what a loaded module says. */
export function enterpriseOf(oid: string, mibs?: Pick<MibTree, 'find'>): { number: number; name?: string } | null {
  const [root, digits] = /^1\.3\.6\.1\.4\.1\.(\d+)/.exec(oid) ?? [];
  if (root === undefined) return null;
  const number = Number(digits);
  const name = WELL_KNOWN.get(number) ?? mibs?.find(root)[0]?.name;
  return name === undefined ? { number } : { number, name };
}
