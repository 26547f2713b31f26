import type { IncidentCounts } from '../../api/incidents/responses.ts';
import type { Status } from '../../api/system/responses.ts';
import type { Route } from '../route.ts';

export interface PageProps {
  params: Route['params'];
  /** Both are absent until they are first read. */
  status: Status | undefined;
  incidents: IncidentCounts | undefined;
}

export interface ItemProps extends PageProps {
  id: string;
}
