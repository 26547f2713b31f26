import type { NetworkMap } from '../../api/devices/responses.ts';
import type { IncidentDetail } from '../../api/incidents/responses.ts';
import { severityRank } from '../../core/model/severity.ts';
import { Graph, type MapNode } from '../map/graph.ts';
import { devicesIn, linksWith, nodesWith } from '../map/incident-links.ts';

/** Its devices, coloured by its own alerts alone, with those that they hang on. */
export function graphOf(incident: IncidentDetail, network: NetworkMap | undefined): Graph {
  const firing = incident.members.filter(({ status }) => status === 'firing');
  firing.sort((a, b) => severityRank(a.severity) - severityRank(b.severity));
  const worst = new Map(firing.map(({ device, severity }) => [device, severity]));
  const nodes = nodesWith(network?.nodes ?? [], [incident]).map(
    (node): MapNode => ({
      ...node,
      severity: worst.get(node.name),
      state: incident.unreachable.includes(node.name) ? 'unreachable' : node.state,
    }),
  );
  return new Graph(nodes, linksWith(network?.links ?? [], [incident])).excerpt(devicesIn(incident), 1);
}
