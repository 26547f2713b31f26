import { fullId } from './alert-options.ts';
import type { Client } from './client.ts';

const ALERT_ID_LENGTH = 16;

/** The API's path of an alert, by its id or the start of it, or of an incident, whose id is longer. */
export async function subjectPath(api: Client, id: string): Promise<string> {
  if (id.length > ALERT_ID_LENGTH) return `/incidents/${encodeURIComponent(id)}`;
  return `/alerts/${encodeURIComponent(await fullId(api, id))}`;
}
