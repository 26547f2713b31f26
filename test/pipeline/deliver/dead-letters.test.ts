import { expect, test } from 'vitest';
import { DeadLetters } from '../../../src/pipeline/deliver/dead-letters.ts';
import { ChannelStore } from '../../../src/pipeline/deliver/persisted-map.ts';
import { cleared, firing, notice, START } from '../../notify/support.ts';

const about = (alert, status) => notice([alert], { incidents: [{ id: 'i1', status, covers: [], restarted: [] }] });

test.each(['was sent', 'waits'])('a retry does not end an incident whose return %s', (fate) => {
  const letters = new DeadLetters(new ChannelStore(new Map()));
  const end = about(cleared(1), 'resolved');
  const again = about(firing(2), 'firing');
  letters.add({ id: end.id }, end, undefined);
  if (fate === 'was sent') letters.supersede(again, true);
  expect(letters.revive(undefined, fate === 'waits' ? [again] : [], START)).toMatchObject([
    { notice: { id: `${end.id}-r`, alerts: [{ status: 'resolved' }], incidents: [{ status: 'firing' }] } },
  ]);
});
