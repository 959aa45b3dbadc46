import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import type { QueueRow } from "../../../learning/review/queue.js";
import { Reward } from "../parts.js";

interface Props {
  rows: QueueRow[];
  current: string | undefined;
  picked: Record<string, string>;
  least: number;
  onOpen(id: string): void;
  onPick(row: QueueRow): void;
}

export function SessionList({ rows, current, picked, least, onOpen, onPick }: Props): JSX.Element {
  useEffect(() => void document.querySelector(".rows [aria-current]")?.scrollIntoView({ block: "nearest" }), [current]);
  return (
    <ul class="rows" aria-label="Sessions">
      {rows.map((row) => (
        <li key={row.id} class={row.id === current ? "current" : ""}>
          <input
            type="checkbox"
            aria-label={`Select: ${row.task}`}
            checked={row.id in picked}
            onChange={() => onPick(row)}
          />
          <button type="button" aria-current={row.id === current || undefined} onClick={() => onOpen(row.id)}>
            <span class="task">{row.task}</span>
            <span class="quiet">
              <Reward reward={row.reward} least={least} /> {row.worth}
            </span>
          </button>
        </li>
      ))}
    </ul>
  );
}
