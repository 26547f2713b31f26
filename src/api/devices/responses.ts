import { z } from 'zod';
import { SEVERITIES } from '../../core/model/severity.ts';

export const DEVICE_STATES = [
  'answering',
  'unreachable',
  'refusing',
  'never-answered',
  'unknown',
  'heard',
  'never-heard',
] as const;

const state = z
  .enum(DEVICE_STATES)
  .describe('By polls; unknown before the first, or while Trapline is isolated. Where it is not polled, by traps');
const severity = z.enum(SEVERITIES).optional().describe('The highest of its firing alerts that are not routine');

const device = z.object({
  name: z.string(),
  address: z.string(),
  site: z.string().optional(),
  labels: z.record(z.string(), z.string()),
  parent: z.string().optional(),
  listed: z.boolean().describe('The inventory has it by name or by its own address'),
  polled: z.boolean(),
  state,
  since: z.string().optional().describe('When polls found it in this state'),
  problem: z.string().optional().describe('Why it cannot be polled'),
  lastTrapAt: z.string().optional().describe('Left out where it was never heard'),
  lastTrap: z.string().optional(),
  firing: z.number().describe('Its firing alerts, the routine ones too'),
  routine: z.number(),
  severity,
});

const port = z.object({
  ifIndex: z.number(),
  name: z.string(),
  description: z.string().optional(),
  alias: z.string().optional(),
  type: z.number().optional().describe('IANAifType'),
  state: z.enum(['up', 'down', 'shutdown']).describe('Down while a link alert fires, else as at the last read'),
  lag: z.number().optional().describe('The ifIndex of its LAG'),
  addresses: z.array(z.string()),
  neighbors: z.array(
    z.object({
      protocol: z.enum(['lldp', 'cdp']),
      name: z.string().optional(),
      port: z.string().optional(),
      address: z.string().optional(),
      chassisId: z.string().optional(),
      endStation: z.boolean().optional(),
    }),
  ),
  leadsTo: z.object({ device: z.string(), port: z.string().optional(), by: z.string() }).optional(),
  alerts: z.array(z.string()).describe('The ids of the alerts that fire about it'),
});

export const devicePage = z.object({
  devices: z.array(device),
  total: z.number(),
  sites: z.record(z.string(), z.number()).describe('How many devices each site has, whatever the filter'),
  states: z.record(z.string(), z.number()).describe('The same for each state'),
  unheard: z.number().describe('How many have never sent a trap, whatever the filter'),
});

export const deviceDetail = device.extend({
  sysName: z.string().optional(),
  routerIds: z.array(z.string()),
  entry: z.boolean().describe("It shares a subnet with Trapline's host"),
  ports: z.array(port),
});

const link = z.object({
  from: z.string(),
  fromPort: z.string().optional(),
  to: z.string(),
  toPort: z.string().optional(),
  by: z.enum(['LLDP', 'CDP', 'subnet', 'parent']),
  state: z.enum(['up', 'down']),
});

export const networkMap = z.object({
  nodes: z.array(
    z.object({
      name: z.string(),
      site: z.string().optional(),
      state,
      listed: z.boolean().describe('False for a neighbour that only LLDP or CDP tells of'),
      entry: z.boolean(),
      firing: z.number(),
      severity,
    }),
  ),
  links: z.array(link),
});

export const networkExport = z.object({ devices: z.array(z.looseObject({ name: z.string(), address: z.string() })) });

export type DeviceJson = z.output<typeof device>;
export type DevicePage = z.output<typeof devicePage>;
export type DeviceDetail = z.output<typeof deviceDetail>;
export type NetworkMap = z.output<typeof networkMap>;
