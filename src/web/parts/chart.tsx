import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { Activity } from '../../api/system/responses.ts';
import { grouped } from '../../core/counted.ts';
import { clock, sum } from '../format.ts';

type Point = Activity['series'][number];
type Measure = Exclude<keyof Point, 'at'>;

const HEIGHT = 100;
/** One message beside a storm of them must still show. */
const LOWEST_BAR = 3;

const ROWS: [title: string, measures: [Measure, ...Measure[]]][] = [
  ['Traps', ['traps', 'rejected', 'dropped']],
  ['Alerts', ['alerts']],
  ['Messages', ['messages']],
];

const hourAndMinute = (point: Point | undefined): string => (point ? clock(point.at).slice(0, 5) : '');
const totalOf = (point: Point, measures: Measure[]): number => sum(measures.map((measure) => point[measure]));

function bars(series: Point[], measures: Measure[], level: number, peak: number): string {
  const shapes = series.map((point, at) => {
    const total = totalOf(point, measures);
    const scale = total && Math.max(HEIGHT / peak, LOWEST_BAR / total);
    const base = HEIGHT - totalOf(point, measures.slice(0, level)) * scale;
    const height = totalOf(point, measures.slice(level, level + 1)) * scale;
    return height > 0 ? `M${at + 0.1} ${base}v${-height}h0.8v${height}z` : '';
  });
  return shapes.join('');
}

/** A storm's traps outnumber its messages by thousands, so each has a scale of its own over the same times. */
export function Chart({
  activity: { series, step },
  compact = false,
}: {
  activity: Activity;
  compact?: boolean;
}): VNode {
  const [pointed, setPointed] = useState<number>();
  const point = series[pointed ?? -1];
  const onPointerMove = ({ currentTarget, clientX }: { currentTarget: Element; clientX: number }): void => {
    const { left, width } = currentTarget.getBoundingClientRect();
    setPointed(Math.floor(((clientX - left) / width) * series.length));
  };
  const ticks = [0, 1, 2, 3, 4].map((quarter) => series[Math.round(((series.length - 1) * quarter) / 4)]);

  return (
    <div class={compact ? 'chart compact' : 'chart'}>
      {ROWS.map(([title, measures]) => {
        const peak = Math.max(...series.map((one) => totalOf(one, measures)));
        const count = (measure: Measure): number => (point ? point[measure] : sum(series.map((one) => one[measure])));
        const others = compact ? [] : measures.slice(1).filter((measure) => series.some((one) => one[measure] > 0));
        return (
          <figure key={title}>
            <figcaption>
              <strong>{grouped(count(measures[0]))}</strong> {title.toLowerCase()}
              {others.map((measure) => (
                <span key={measure} class={`key ${measure}`}>
                  {grouped(count(measure))} {measure}
                </span>
              ))}
              <small>
                {point && `at ${hourAndMinute(point)}`}
                {!point && (compact ? 'last hour' : peak > 0 && `peak ${grouped(peak)} in ${step / 60} min`)}
              </small>
            </figcaption>
            <svg
              viewBox={`0 0 ${series.length} ${HEIGHT}`}
              preserveAspectRatio="none"
              role="img"
              aria-label={`${title} over time, with a peak of ${grouped(peak)}`}
              onPointerMove={onPointerMove}
              onPointerLeave={() => setPointed(undefined)}
            >
              {point && <rect class="pointed" x={pointed} y={0} width={1} height={HEIGHT} />}
              {measures.map((measure, level) => (
                <path key={measure} class={measure} d={bars(series, measures, level, peak)} />
              ))}
            </svg>
          </figure>
        );
      })}
      {!compact && (
        <div class="axis" aria-hidden="true">
          {ticks.map((tick) => (
            <span key={tick?.at}>{hourAndMinute(tick)}</span>
          ))}
        </div>
      )}
    </div>
  );
}
