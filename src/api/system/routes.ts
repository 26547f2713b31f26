import { readStats } from '../../pipeline/stats.ts';
import { type Operation, operation } from '../operation.ts';
import * as answers from './answers.ts';

const stats = operation(
  { id: 'getStats', method: 'get', path: '/stats', summary: 'What became of every datagram', answer: answers.stats },
  ({ services }) => services.ask((store) => readStats(store, services.runtime.setup().config.partitions)),
);

export const systemOperations: Operation[] = [stats];
