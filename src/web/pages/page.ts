import type { Status } from '../../api/system/responses.ts';
import type { Route } from '../route.ts';

export interface PageProps {
  params: Route['params'];
  /** Absent until it is first read. */
  status: Status | undefined;
}

export interface ItemProps extends PageProps {
  id: string;
}
