import { isLagName, isVlanName, parentName, sameInterfaceName } from '../../network/topology/interface-names.ts';
import type { Subject } from '../state/alert-state.ts';
import { isByName, isCable } from './subject.ts';

/** Past this many links in an incident, those known only by name are taken to repeat others without a search. */
const MAX_COMPARED = 200;

/** One link for each cable's end: without what only runs over it, or repeats its trap. */
export function distinctPorts(all: Subject[]): Subject[] {
  const links = withoutRepeats(all.filter(({ part }) => part === undefined));
  const cabled = new Set(links.filter(isCable).map(({ device, far }) => `${device}\n${far?.device}`));
  const runsOverCable = ({ device, far, name }: Subject): boolean =>
    (isVlanName(name) || isLagName(name)) && cabled.has(`${device}\n${far?.device}`);
  return cabled.size === 0 ? links : links.filter((link) => isCable(link) || !runsOverCable(link));
}

function withoutRepeats(links: Subject[]): Subject[] {
  if (!links.some((link) => link.parent !== undefined || isByName(link))) return links;
  const kept = links.filter((link) => !isByName(link));
  for (const link of links.length > MAX_COMPARED && kept.length > 0
    ? []
    : links.filter(isByName).slice(0, MAX_COMPARED)) {
    const isSame = ({ device, name }: Subject): boolean =>
      device === link.device && sameInterfaceName(name ?? '', link.name ?? '');
    if (!kept.some(isSame)) kept.push(link);
  }
  const units = new Map<string, Subject[]>();
  for (const { device, name, parent } of kept) if (parent === undefined) units.set(`${device}\n${name}`, []);
  const ports = kept.filter(
    (link) => link.parent === undefined || !units.get(`${link.device}\n${link.parent}`)?.push(link),
  );
  return ports.map((port) => (port.far ? port : withFarEnd(port, units.get(`${port.device}\n${port.name}`) ?? [])));
}

/** A port leads where its subinterfaces do, if they agree. */
function withFarEnd(port: Subject, units: Subject[]): Subject {
  const [far, ...others] = units.flatMap((unit) => unit.far ?? []);
  if (!far || others.some(({ device }) => device !== far.device)) return port;
  return { ...port, far: { device: far.device, port: parentName(far.port) ?? far.port, by: far.by } };
}
