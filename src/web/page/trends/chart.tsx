import type { JSX, RefObject } from "preact";
import { useEffect, useRef, useState } from "preact/hooks";
import type { Mark, Stretch } from "../../../learning/measure/trends.js";

const HEIGHT = 240;
const EDGE = { left: 36, right: 20, top: 34, bottom: 38 };
/** Pixels that a label needs. */
const ROOM = 56;
const STEPS = [1, 2, 5, 10, 20, 50, 100, 200, 500, 1000];

/** The chart is drawn at its real size, so that its text stays readable in a narrow pane. */
function useWidth(): [RefObject<HTMLDivElement>, number] {
  const box = useRef<HTMLDivElement>(null);
  const [width, setWidth] = useState(0);
  useEffect(() => {
    const observer = new ResizeObserver(([entry]) => setWidth(entry?.contentRect.width ?? 0));
    if (box.current) observer.observe(box.current);
    return () => observer.disconnect();
  }, []);
  return [box, width];
}

const describe = ({ sessions: [first, last], mean_reward }: Stretch): string =>
  `Sessions ${first} to ${last}: ${mean_reward.toFixed(2)}`;
const describeMark = ({ kind, number, after }: Mark): string =>
  `${kind === "alert" ? "Drift alert" : `Version ${number}`} after session ${after}`;

export function RewardChart({ timeline, marks }: { timeline: Stretch[]; marks: Mark[] }): JSX.Element {
  const [box, width] = useWidth();
  const total = timeline.at(-1)?.sessions[1] ?? 1;
  const x = (session: number): number => EDGE.left + (session / total) * (width - EDGE.left - EDGE.right);
  const y = (reward: number): number => EDGE.top + (1 - reward) * (HEIGHT - EDGE.top - EDGE.bottom);
  const middle = ({ sessions: [first, last] }: Stretch): number => x((first - 1 + last) / 2);
  const step = STEPS.find((sessions) => x(sessions) - x(0) >= ROOM) ?? total;
  const ticks = Array.from({ length: Math.floor(total / step) + 1 }, (_, at) => at * step);
  // Of versions that lie close together, the last is named.
  const versions = marks.filter(({ kind }) => kind === "version");
  const named: Mark[] = [];
  for (const mark of versions.toReversed())
    if (x(named.at(-1)?.after ?? Number.POSITIVE_INFINITY) - x(mark.after) > 30) named.push(mark);
  return (
    <div ref={box}>
      {width > 0 && (
        <svg
          class="chart"
          width={width}
          height={HEIGHT}
          role="img"
          aria-label={`Mean reward. ${[...timeline.map(describe), ...marks.map(describeMark)].join(". ")}`}
        >
          {[0, 0.5, 1].map((reward) => (
            <g key={reward}>
              <line class="grid" x1={EDGE.left} x2={x(total)} y1={y(reward)} y2={y(reward)} />
              <text x={EDGE.left - 8} y={y(reward) + 4} text-anchor="end">
                {reward}
              </text>
            </g>
          ))}
          {ticks.map((tick) => (
            <text key={tick} x={x(tick)} y={y(0) + 16} text-anchor="middle">
              {tick}
            </text>
          ))}
          <text x={x(total / 2)} y={HEIGHT - 4} text-anchor="middle">
            Scored sessions, oldest first
          </text>
          {marks.map((mark) => (
            <g key={mark.kind + mark.number} class={`mark ${mark.kind === "alert" ? "alert" : ""}`}>
              <line x1={x(mark.after)} x2={x(mark.after)} y1={mark.kind === "alert" ? 14 : y(1) - 4} y2={y(0)} />
              {mark.kind === "alert" && (
                <text x={x(mark.after)} y={10} text-anchor="middle">
                  Alert
                </text>
              )}
              {named.includes(mark) && (
                <text x={x(mark.after)} y={y(1) - 8} text-anchor="middle">
                  v{mark.number}
                </text>
              )}
            </g>
          ))}
          <polyline points={timeline.map((stretch) => `${middle(stretch)},${y(stretch.mean_reward)}`).join(" ")} />
          {timeline.map((stretch) => (
            <circle key={stretch.sessions[0]} cx={middle(stretch)} cy={y(stretch.mean_reward)} r={4}>
              <title>{describe(stretch)}</title>
            </circle>
          ))}
        </svg>
      )}
    </div>
  );
}

/** An interval on the scale from -1 to 1. The sentence beside it says the same. */
export function IntervalChart({
  difference,
  interval: [low, high],
}: {
  difference: number;
  interval: [number, number];
}): JSX.Element {
  const x = (value: number): string => `${50 + value * 46}%`;
  return (
    <svg class="chart" width="100%" height={52} aria-hidden="true">
      <line class="grid" x1={x(-1)} x2={x(1)} y1={18} y2={18} />
      <g class="mark">
        <line x1={x(0)} x2={x(0)} y1={2} y2={34} />
      </g>
      <line class="interval" x1={x(low)} x2={x(high)} y1={18} y2={18} />
      <circle cx={x(difference)} cy={18} r={6} />
      <text x={x(-1)} y={48}>
        −1, harms
      </text>
      <text x={x(0)} y={48} text-anchor="middle">
        0
      </text>
      <text x={x(1)} y={48} text-anchor="end">
        helps, +1
      </text>
    </svg>
  );
}
