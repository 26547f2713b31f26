import type { VNode } from 'preact';
import { AlertPage } from './pages/alert.tsx';
import { AlertsPage } from './pages/alerts.tsx';
import { DevicePage } from './pages/device.tsx';
import { DevicesPage } from './pages/devices.tsx';
import { EpisodePage } from './pages/episode.tsx';
import { HandoverPage } from './pages/handover.tsx';
import { HistoryPage } from './pages/history.tsx';
import { IncidentPage } from './pages/incident.tsx';
import { IncidentsPage } from './pages/incidents.tsx';
import { MapPage } from './pages/map.tsx';
import { MibPage, MibsPage } from './pages/mibs.tsx';
import { NoisiestPage } from './pages/noisiest.tsx';
import { OverviewPage } from './pages/overview.tsx';
import type { ItemProps, PageProps } from './pages/page.ts';
import { PipelinePage } from './pages/pipeline.tsx';
import { RulesPage } from './pages/rules.tsx';
import { SilencesPage } from './pages/silences.tsx';
import { TrapPage } from './pages/trap.tsx';
import { TrapsPage } from './pages/traps.tsx';
import { TuningsPage } from './pages/tunings.tsx';

export interface Section {
  /** In the address. */
  name: string;
  title: string;
  /** Sections that share an entry of the bar are listed below it. */
  under?: string;
  List: (props: PageProps) => VNode;
  Item?: (props: ItemProps) => VNode;
}

export const SECTIONS: Section[] = [
  { name: 'incidents', title: 'Incidents', List: IncidentsPage, Item: IncidentPage },
  { name: 'alerts', title: 'Alerts', List: AlertsPage, Item: AlertPage },
  { name: 'devices', title: 'Devices', List: DevicesPage, Item: DevicePage },
  { name: 'map', title: 'Map', List: MapPage },
  { name: 'traps', title: 'Traps', List: TrapsPage, Item: TrapPage },
  { name: 'history', title: 'History', List: HistoryPage, Item: EpisodePage },
  { name: 'handover', title: 'Handover', List: HandoverPage },
  { name: 'silences', title: 'Maintenance', List: SilencesPage },
  { name: 'noisiest', title: 'Noisiest', under: 'Tuning', List: NoisiestPage },
  { name: 'tunings', title: 'Tunings', under: 'Tuning', List: TuningsPage },
  { name: 'rules', title: 'Rules', under: 'Tuning', List: RulesPage },
  { name: 'overview', title: 'Overview', under: 'System', List: OverviewPage },
  { name: 'pipeline', title: 'Pipeline', under: 'System', List: PipelinePage },
  { name: 'mibs', title: 'MIBs', under: 'System', List: MibsPage, Item: MibPage },
];
