import type { HelperOptions } from 'handlebars';
import { formatDuration } from '../core/duration.ts';
import { printable } from '../core/printable.ts';
import { clip } from './cut.ts';
import type { Style } from './style.ts';

/** What the helpers need to know of the render under way. Templates have no way to reach it. */
export interface Scene {
  style: Style;
  timeZone: string | undefined;
  /** The most characters of one value. */
  valueLength: number;
}

/** Text that is already escaped. */
class Markup {
  readonly text: string;

  constructor(text: string) {
    this.text = text;
  }
}

const ICONS: Record<string, string> = { critical: '🔴', major: '🟠', minor: '🟡', warning: '🟡', info: '🔵' };
/** The console has the same, in web/styles/base.css. */
export const COLOURS: Record<string, string> = {
  critical: '#b42318',
  major: '#c2410c',
  minor: '#946200',
  warning: '#946200',
  info: '#35588a',
};
const clocks = new Map<string | undefined, Intl.DateTimeFormat>();

function formatTime(time: number, timeZone: string | undefined): string {
  let clock = clocks.get(timeZone);
  if (!clock) {
    const digits = { hour: '2-digit', minute: '2-digit', second: '2-digit' } as const;
    clock = new Intl.DateTimeFormat('en-GB', {
      timeZone,
      day: 'numeric',
      month: 'short',
      ...digits,
      timeZoneName: 'short',
    });
    clocks.set(timeZone, clock);
  }
  return clock.format(time).replace(/,| at/, '');
}

function field(holder: unknown, name: string): unknown {
  return holder instanceof Object && Object.hasOwn(holder, name) ? Reflect.get(holder, name) : undefined;
}

function numeric(helper: string, value: unknown): number {
  const number = typeof value === 'string' && value.trim() !== '' ? Number(value) : value;
  if (typeof number === 'number' && Number.isFinite(number)) return number;
  throw new Error(`"${helper}" needs a number`);
}

function grouped(number: number): string {
  return String(number).replace(/(?<!\.\d*)\B(?=(\d{3})+(?!\d))/g, ',');
}

function asText(value: unknown): string {
  if (value === undefined || value === null) return '';
  if (value instanceof Markup) throw new Error('a link cannot be passed to another helper');
  if (Array.isArray(value)) return value.map(asText).join(', ');
  if (typeof value !== 'object') return String(value);
  return Object.entries(value)
    .map(([name, item]) => `${name}=${asText(item)}`)
    .join(', ');
}

/** The only way that a value gets into a message. */
export function escaped(value: unknown, { style, valueLength }: Scene): string {
  return value instanceof Markup ? value.text : style.escape(clip(printable(asText(value)), valueLength));
}

function link(scene: Scene, address: unknown, label: unknown): Markup | string {
  const url = URL.parse(asText(address));
  if (!url || !/^https?:$/.test(url.protocol) || url.href.length > 500) {
    return address ? `${asText(label)}: ${asText(address)}` : '';
  }
  const encode = (mark: string): string => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`;
  const rest = (url.pathname + url.search + url.hash).replace(/[()<>|'"`*\\[\]@]/g, encode);
  return new Markup(scene.style.link(url.origin.replace(/[()'"`*]/g, encode) + rest, escaped(label, scene)));
}

/** `a, b and 3 more`, from a list or from the `names` and `total` of a view. */
function list(value: unknown): string {
  const names = Array.isArray(value) ? value : field(value, 'names');
  if (!Array.isArray(names)) return asText(value);
  const more = Number(field(value, 'total') ?? names.length) - names.length;
  const items = [...names.map((name) => clip(asText(name), 64)), ...(more > 0 ? [`${grouped(more)} more`] : [])];
  return items.length > 1 ? `${items.slice(0, -1).join(', ')} and ${items.at(-1)}` : items.join('');
}

/** By name, whatever instance follows it. */
function varbind(alert: unknown, name: string): unknown {
  const varbinds = field(alert, 'varbinds') ?? {};
  return field(varbinds, name) ?? Object.entries(varbinds).find(([key]) => key.startsWith(`${name}.`))?.[1];
}

function standing(subject: unknown): string {
  // Nothing says that an expired alert's fault is over.
  if (field(subject, 'status') === 'resolved')
    return field(subject, 'resolution') === 'expired' ? 'expired' : 'resolved';
  return field(subject, 'acknowledged') ? 'acknowledged' : gravest(subject);
}

/** A cause is announced at the severity of the gravest thing that it explains. */
function gravest(subject: unknown): string {
  const covers = field(field(subject, 'alert') ?? subject, 'covers');
  return asText((Array.isArray(covers) && field(covers[0], 'severity')) || field(subject, 'severity'));
}

export interface Helper {
  /** The fewest and the most arguments. */
  takes: [number, number];
  run(values: unknown[], scene: Scene, context: unknown): unknown;
}

export const HELPERS: Record<string, Helper> = {
  time: {
    takes: [1, 1],
    run: ([time], { timeZone }) => (time === undefined ? '' : formatTime(numeric('time', time), timeZone)),
  },
  duration: {
    takes: [1, 2],
    run: (times) => {
      if (times.includes(undefined)) return '';
      const [from = 0, to] = times.map((time) => numeric('duration', time));
      return formatDuration(to === undefined ? from : to - from);
    },
  },
  number: { takes: [1, 1], run: ([value]) => grouped(numeric('number', value)) },
  plural: {
    takes: [2, 3],
    run: ([value, one, many = `${asText(one)}s`]) => {
      const count = numeric('plural', value);
      return `${grouped(count)} ${asText(count === 1 ? one : many)}`;
    },
  },
  varbind: { takes: [1, 1], run: ([name], _, context) => varbind(field(context, 'alert') ?? context, asText(name)) },
  list: { takes: [1, 1], run: ([value]) => list(value) },
  upper: { takes: [1, 1], run: ([value]) => asText(value).toUpperCase() },
  truncate: { takes: [2, 2], run: ([value, length]) => clip(asText(value), Math.max(1, numeric('truncate', length))) },
  default: { takes: [2, 2], run: ([value, otherwise]) => (asText(value) === '' ? otherwise : value) },
  lookup: { takes: [2, 2], run: ([holder, name]) => field(holder, asText(name)) },
  eq: { takes: [2, 2], run: ([a, b]) => asText(a) === asText(b) },
  contains: { takes: [2, 2], run: ([whole, part]) => asText(whole).includes(asText(part)) },
  gt: { takes: [2, 2], run: ([a, b]) => Number(a) > Number(b) },
  link: { takes: [2, 2], run: ([url, label], scene) => link(scene, url, label) },
  state: { takes: [1, 1], run: ([subject]) => standing(subject).toUpperCase() },
  icon: {
    takes: [1, 1],
    run: ([subject], { style }) => {
      const icons: Record<string, string> = { ...ICONS, resolved: '✅', expired: '⌛', acknowledged: '👀' };
      return style.icons ? `${icons[standing(subject)] ?? ICONS.info} ` : '';
    },
  },
  colour: {
    takes: [1, 1],
    run: ([subject]) => (standing(subject) === 'resolved' ? '#067647' : (COLOURS[standing(subject)] ?? COLOURS.info)),
  },
};

/** A block's result is printed as it is, so only these, which return nothing but their content, may open one. */
export const BLOCKS = ['if', 'unless', 'each', 'with', 'bold'];

/** The helper that the loader wraps around everything a template prints. */
export const PRINT = '$print';

/** The helpers in the form that Handlebars calls them in. `scene` gives the render under way. */
export function handlebarsHelpers(scene: () => Scene): Record<string, Handlebars.HelperDelegate> {
  const inline = Object.entries(HELPERS).map(([name, { run }]) => [
    name,
    function (this: unknown, ...values: unknown[]): unknown {
      return run(values.slice(0, -1), scene(), this);
    },
  ]);
  return {
    ...Object.fromEntries(inline),
    [PRINT]: (value: unknown) => escaped(value, scene()),
    bold(this: unknown, options: HelperOptions): string {
      return scene().style.bold(options.fn(this).trim());
    },
  };
}
