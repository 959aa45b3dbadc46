import type { JSX } from "preact";
import { useState } from "preact/hooks";
import type { Entry } from "../../../learning/review/transcript.js";
import { useReply } from "../context.js";
import { Long, Waiting } from "../parts.js";

const SPEAKERS = { user: "Person", assistant: "Agent", system: "System prompt" };
const MARKS = {
  failed: "Failed",
  refused: "Refused by the person",
  correction: "Correction",
  interrupted: "Interrupted the agent",
};

function Line({ entry }: { entry: Entry }): JSX.Element {
  const mark = entry.mark && (
    <span class={`badge ${entry.mark === "failed" ? "bad" : "warn"}`}>{MARKS[entry.mark]}</span>
  );
  if (entry.kind === "user" || entry.kind === "assistant")
    return (
      <li class={`said ${entry.kind} ${entry.mark ?? ""}`}>
        <b>{SPEAKERS[entry.kind]}</b> {mark}
        {entry.text && (
          <p>
            <Long text={entry.text} most={1500} />
          </p>
        )}
      </li>
    );
  return (
    <li class={`folded ${entry.mark ?? ""}`}>
      <details open={entry.mark === "refused"}>
        <summary>
          <b>{entry.kind === "call" ? entry.name : SPEAKERS.system}</b> {mark}{" "}
          <span class="gist">{entry.kind === "call" ? entry.gist : entry.text.slice(0, 160)}</span>
        </summary>
        <pre>{entry.kind === "call" ? entry.input : entry.text}</pre>
        {entry.kind === "call" && (
          <pre class="output">{entry.output === null ? "(no result)" : entry.output || "(empty)"}</pre>
        )}
      </details>
    </li>
  );
}

interface Props {
  id: string;
  entries: Entry[];
  /** The place of the first of them. */
  from: number;
  total: number;
}

function Further({ id, from }: Pick<Props, "id" | "from">): JSX.Element {
  const loaded = useReply("session", { id, from });
  return loaded.data ? (
    <Transcript id={id} from={from} entries={loaded.data.entries} total={loaded.data.entry_count} />
  ) : (
    <Waiting of={loaded} />
  );
}

export function Transcript({ id, entries, from, total }: Props): JSX.Element {
  const [goesOn, setGoesOn] = useState(false);
  const next = from + entries.length;
  return (
    <>
      <ol class="transcript">
        {entries.map((entry) => (
          <Line key={entry.at} entry={entry} />
        ))}
      </ol>
      {goesOn && <Further id={id} from={next} />}
      {!goesOn && next < total && (
        <button type="button" onClick={() => setGoesOn(true)}>
          Show more ({total - next} left)
        </button>
      )}
    </>
  );
}
