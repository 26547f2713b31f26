import { MINUTE } from '../../core/duration.ts';
import { NONE, type Subject } from '../state/alert-state.ts';
import { aboutOf, isByName, isHeat, partnersOf } from './subject.ts';

/** No evidence joins alerts that began further apart, unless one is a standing cause. */
export const RECENT = 6 * MINUTE;
/** An alert that has just resolved can still be joined: a restart is often heard of after the links are back. */
export const LINGER = MINUTE;
/** In one list. Past it the oldest are dropped, so that a storm costs a bounded time for each alert. */
const MAX_LISTED = 1024;
/** How far back an alert is compared with its own kind, of which a storm has thousands. */
const MAX_OF_A_KIND = 48;

/** These explain what happens for as long as they fire. */
export const isStanding = ({ kind }: Subject): boolean => kind === 'unreachable' || kind === 'mains';

/** The alerts that began lately, filed under the devices and things that they concern. */
export class RecentSubjects {
  /** Apart from the rest, since links are most of any storm and seldom join each other. */
  private readonly links = new Map<string, Subject[]>();
  private readonly others = new Map<string, Subject[]>();
  private sweptAt = 0;

  add(subject: Subject): void {
    const isLink = subject.kind === 'link';
    file(isLink ? this.links : this.others, subject.device, subject);
    for (const key of sharedKeys(subject)) file(this.others, key, subject);
  }

  /** Oldest first. Some may have resolved. */
  linksOf(device: string): readonly Subject[] {
    return this.links.get(device) ?? NONE;
  }

  /** All that could have evidence in common with the subject. */
  candidates(subject: Subject, now: number): readonly Subject[] {
    const { device, kind, peers } = subject;
    const plainLink = kind === 'link' && peers.length === 0 && !goesWithOtherLinks(subject);
    const lists = [this.others.get(device)];
    if (plainLink && !lists[0]) return NONE;
    for (const key of sharedKeys(subject)) lists.push(this.others.get(key), this.links.get(key));
    if (!plainLink) lists.push(this.links.get(device));
    const found = new Set<Subject>();
    for (const list of lists) {
      let alike = 0;
      for (const other of list?.toReversed() ?? NONE) {
        if (other.kind === kind && ++alike > MAX_OF_A_KIND) continue;
        if (other !== subject && isLive(other, now)) found.add(other);
      }
    }
    return [...found];
  }

  /** Those of the device, and those that have lost it. */
  concerning(device: string, now: number): Subject[] {
    return [...this.linksOf(device), ...(this.others.get(device) ?? NONE)].filter((other) => isLive(other, now));
  }

  /** The newest first. */
  sessionsOf(device: string, now: number): Subject[] {
    const latest = (this.others.get(device) ?? NONE).slice(-4 * MAX_OF_A_KIND).reverse();
    return latest.filter((other) => other.kind === 'session' && other.device === device && isLive(other, now));
  }

  /** Frees what can join nothing any more. It does its work once a minute. */
  sweep(now: number): void {
    if (Math.abs(now - this.sweptAt) < MINUTE) return;
    this.sweptAt = now;
    for (const lists of [this.links, this.others]) {
      for (const [key, list] of lists) {
        const kept = list.filter((subject) => isRecent(subject, now));
        if (kept.length > 0) lists.set(key, kept);
        else lists.delete(key);
      }
    }
  }
}

export function isRecent(subject: Subject, now: number): boolean {
  return isLive(subject, now) && (isStanding(subject) || now - subject.at <= RECENT);
}

function isLive(subject: Subject, now: number): boolean {
  const { state } = subject;
  if (state.subject !== subject) return false;
  return state.firing || (state.incident !== undefined && now - (state.alert.resolvedAt ?? 0) <= LINGER);
}

function file(lists: Map<string, Subject[]>, key: string, subject: Subject): void {
  const list = lists.get(key);
  if (!list) lists.set(key, [subject]);
  else if (list.push(subject) > 2 * MAX_LISTED) list.splice(0, MAX_LISTED);
}

/** Whether it can share evidence with another link of its own device. */
function goesWithOtherLinks(link: Subject): boolean {
  return link.lag !== undefined || link.parent !== undefined || link.part !== undefined || isByName(link);
}

/** Where alerts of other devices can find it. */
function sharedKeys(subject: Subject): readonly string[] {
  const { kind, peers, state } = subject;
  if (kind === 'link') return goesWithOtherLinks(subject) ? [...peers, subject.device] : peers;
  const { ring, neighbor, address } = aboutOf(subject);
  const { site } = state.alert.labels;
  const ofSite =
    isHeat(subject) || kind === 'mains' || kind === 'supply' || kind === 'restart' || kind === 'unreachable';
  const ends = [neighbor, address].flatMap((one) => (one === undefined ? [] : [one, ...partnersOf(one)]));
  return [
    ...new Set([...peers, ...ends, ...(ring ? [`ring ${ring}`] : []), ...(ofSite && site ? [`site ${site}`] : [])]),
  ];
}
