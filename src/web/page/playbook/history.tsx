import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { useReply } from "../context.js";
import { Moment, Prose, Waiting } from "../parts.js";
import type { Playbook } from "./lessons.js";

const AT_FIRST = 8;
const KINDS = {
  hold: "over budget",
  displace: "over budget",
  add: "added",
  revise: "added",
  retire: "removed",
  pin: "pinned",
  unpin: "unpinned",
};

/** Against the version that was served before it. */
export function Diff({ version }: { version: number }): JSX.Element {
  const loaded = useReply("diff", { version });
  if (!loaded.data) return <Waiting of={loaded} />;
  const lines = loaded.data.edits
    .toSorted((a, b) => a.role.localeCompare(b.role))
    .flatMap(({ action, role, text, was }) => [
      ...(was ? [{ kind: "removed", role, text: was }] : []),
      { kind: KINDS[action], role, text },
    ]);
  return (
    <ul class="diff">
      {lines.map(({ kind, role, text }) => (
        <li key={kind + role + text} class={kind}>
          <span class={kind === "added" || kind === "removed" ? "unseen" : "badge"}>{kind}</span>{" "}
          {role === "teacher" && <span class="badge">teacher</span>} <Prose text={text} />
        </li>
      ))}
      {lines.length === 0 && <li>No lesson differs.</li>}
    </ul>
  );
}

function Version({
  entry,
  served,
  onRollBack,
}: {
  entry: Playbook["versions"][number];
  served: boolean;
  onRollBack(): void;
}): JSX.Element {
  const [open, setOpen] = useState(false);
  return (
    <li class="version">
      <details onToggle={({ currentTarget }) => setOpen(currentTarget.open)}>
        <summary>
          <b>Version {entry.version}</b> {served && <span class="badge good">served</span>} {entry.reason}
          <span class="quiet">
            {entry.author}, <Moment at={entry.created_at} />
          </span>
        </summary>
        {open && <Diff version={entry.version} />}
      </details>
      {!served && (
        <button type="button" class="plain" aria-label={`Roll back to version ${entry.version}`} onClick={onRollBack}>
          Roll back
        </button>
      )}
    </li>
  );
}

export function History({
  playbook,
  onRollBack,
}: {
  playbook: Playbook;
  onRollBack(version: number): void;
}): JSX.Element {
  const [shown, setShown] = useState(AT_FIRST);
  const published = playbook.versions.filter(({ status }) => status === "published");
  return (
    <section class="card">
      <h2>History</h2>
      <ul>
        {published.slice(0, shown).map((entry) => (
          <Version
            key={entry.version}
            entry={entry}
            served={entry.version === playbook.version}
            onRollBack={() => onRollBack(entry.version)}
          />
        ))}
      </ul>
      {published.length === 0 && <p class="quiet">Each change will be a version here, to which you can roll back.</p>}
      {published.length > shown && (
        <button type="button" class="link" onClick={() => setShown(shown * 4)}>
          Show earlier versions
        </button>
      )}
    </section>
  );
}
