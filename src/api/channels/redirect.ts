import { resolved } from '../../core/model/alert.ts';
import type { DispatchedAlert } from '../../core/model/notice.ts';
import { packNotice } from '../../core/model/packed.ts';
import { latestStates } from '../../notify/problems.ts';
import { LETTER_PREFIX, readLetterNotices } from '../../pipeline/deliver/records.ts';
import type { ChannelInput } from '../../pipeline/format/jobs.ts';
import { channelQueue } from '../../pipeline/format/queues.ts';
import type { Services } from '../services.ts';

/**
 * Queues copies of a channel's dead letters for another, oldest first. The first channel may have heard nothing for a
 * long time, so each alert is given as dispatch has it now.
 */
export async function redirectLetters(services: Services, from: string, ids: string[], to: string): Promise<void> {
  const records = await services.ask((store) => store.records(channelQueue(from), `${LETTER_PREFIX}*`));
  const view = await services.cache.current();
  const current = (alert: DispatchedAlert): DispatchedAlert => {
    const known = view.alerts.get(alert.id);
    if (known) return known;
    // Some trackers are told of an incident as if it were an alert. What dispatch has forgotten has ended.
    const goesOn = view.incidents.get(alert.id)?.incident.status === 'firing';
    return goesOn || alert.status === 'resolved' ? alert : resolved(alert, 'expired', services.runtime.now());
  };
  const wanted = new Set(ids);
  for (const letter of readLetterNotices(records).filter(({ id }) => wanted.has(id))) {
    const id = `${letter.id}-m`;
    const group = { id, labels: letter.group.labels, firing: 0, closed: true };
    const alerts = latestStates(letter.alerts).map(current);
    const notice = packNotice({ id, channel: to, at: letter.at, kind: 'update', group, alerts });
    await services.send(channelQueue(to), { type: 'notices', notices: [notice] } satisfies ChannelInput);
  }
}
