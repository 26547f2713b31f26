import type { VNode } from 'preact';
import type { DeviceJson } from '../../api/devices/responses.ts';
import { Tag } from '../parts/basics.tsx';

export const STATES: Record<DeviceJson['state'], { text: string; tone: 'good' | 'bad' | 'notable' | '' }> = {
  answering: { text: 'answering', tone: 'good' },
  unreachable: { text: 'unreachable', tone: 'bad' },
  refusing: { text: 'refuses polls', tone: 'notable' },
  'never-answered': { text: 'never answered', tone: 'notable' },
  unknown: { text: 'not known yet', tone: '' },
  heard: { text: 'sends traps', tone: 'good' },
  'never-heard': { text: 'never heard', tone: '' },
};

export function StateTag({ state }: Pick<DeviceJson, 'state'>): VNode {
  return <Tag tone={STATES[state].tone}>{STATES[state].text}</Tag>;
}
