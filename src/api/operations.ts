import { z } from 'zod';
import { actOperations } from './alerts/actions.ts';
import { alertOperations } from './alerts/routes.ts';
import { silenceOperations } from './alerts/silences.ts';
import { userOperations } from './auth/routes.ts';
import { channelOperations } from './channels/routes.ts';
import { deviceOperations } from './devices/routes.ts';
import { eventOperations } from './events/routes.ts';
import { handoverOperations } from './history/handover.ts';
import { noteOperations } from './history/notes.ts';
import { historyOperations } from './history/routes.ts';
import { incidentOperations } from './incidents/routes.ts';
import { mibOperations } from './mibs/routes.ts';
import { openApiDocument } from './openapi.ts';
import { type Operation, operation } from './operation.ts';
import { ruleOperations } from './rules/routes.ts';
import { systemOperations } from './system/routes.ts';
import { trapOperations } from './traps/routes.ts';
import { tuningOperations } from './tunings/routes.ts';

export const OPERATIONS: readonly Operation[] = [
  ...incidentOperations,
  ...alertOperations,
  ...actOperations,
  ...silenceOperations,
  ...tuningOperations,
  ...ruleOperations,
  ...noteOperations,
  ...historyOperations,
  ...handoverOperations,
  ...trapOperations,
  ...deviceOperations,
  ...channelOperations,
  ...mibOperations,
  ...systemOperations,
  ...userOperations,
  ...eventOperations,
  operation(
    {
      id: 'getOpenApi',
      method: 'get',
      path: '/openapi.json',
      summary: 'This document',
      answer: z.record(z.string(), z.unknown()),
    },
    async () => openApiDocument(OPERATIONS),
  ),
];
