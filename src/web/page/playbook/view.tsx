import type { JSX } from "preact";
import { useState } from "preact/hooks";
import { groupBy } from "../../../core/collections.js";
import type { Role } from "../../../core/lesson.js";
import type { Reply } from "../api.js";
import { linkTo, useAction, usePage, useReply } from "../context.js";
import { Empty, Prose, Segments, Waiting } from "../parts.js";
import { Diff, History } from "./history.js";
import { Lesson, LessonForm, type OnEdit, type Playbook } from "./lessons.js";
import { Prompt } from "./prompt.js";

const ROLES = [
  ["student", "Student"],
  ["teacher", "Teacher"],
] as const;
const PURPOSES = {
  student: "What the agent is told before a task.",
  teacher: "What judges and the coach are told to check.",
};

function Rejected({ playbook: { rejected }, onEdit }: { playbook: Playbook; onEdit: OnEdit }): JSX.Element {
  return (
    <details class="rejected">
      <summary>Rejected ({rejected.length})</summary>
      <ul>
        {rejected.map(({ id, text }) => (
          <li key={id} class="lesson">
            <p class="quiet">
              <Prose text={text} />
            </p>
            <button type="button" class="plain" onClick={() => onEdit({ action: "restore", id })}>
              Restore
            </button>
          </li>
        ))}
      </ul>
    </details>
  );
}

export function PlaybookView(): JSX.Element {
  const [{ place, notify }, act] = [usePage(), useAction()];
  const [role, setRole] = useState<Role>("student");
  const [adding, setAdding] = useState(false);
  const loaded = useReply("playbook", { role });
  const playbook = loaded.data;
  if (!playbook) return <Waiting of={loaded} />;
  const { version, candidate, hash, tokens, max_tokens, lessons, over_budget, tasks } = playbook;
  const saw = { version, candidate };

  function tell(outcome: Reply<"promote"> | undefined): boolean {
    const left = outcome?.dropped.map(({ text, reason }) => ` Left out "${text}": ${reason}.`).join("");
    if (outcome) notify({ text: outcome.reason.replace(/ Read it with .*/, "") + left });
    return outcome !== undefined;
  }
  const onEdit: OnEdit = async (edit) => tell(await act("editLesson", { edit, saw }));
  const sections = [
    ...groupBy(lessons, ({ section }): string => section),
    ...(over_budget.length > 0
      ? [["Over the budget, and served only to a task that they suit", over_budget] as const]
      : []),
  ];

  return (
    <div class="view columns">
      <div>
        {candidate !== null && (
          <section class="card candidate">
            <div class="heading">
              <h2>Version {candidate} waits for you</h2>
              <button type="button" class="primary" onClick={async () => tell(await act("promote", { saw }))}>
                Promote
              </button>
              <button type="button" onClick={async () => tell(await act("discard", { saw }))}>
                Discard
              </button>
            </div>
            <Diff version={candidate} />
          </section>
        )}
        <section class="card">
          <div class="heading">
            <h2>{version === null ? "Playbook" : `Version ${version}`}</h2>
            <Segments label="Role" options={ROLES} value={role} onChange={setRole} />
          </div>
          <p class="quiet">{PURPOSES[playbook.role]}</p>
          {hash ? (
            <dl class="facts">
              <dt>SHA-256</dt>
              <dd>
                <code class="hash">{hash}</code>
              </dd>
              <dt>Budget</dt>
              <dd>
                <meter aria-label="Budget used" max={max_tokens} value={tokens} /> {tokens} of {max_tokens} tokens
              </dd>
            </dl>
          ) : (
            <Empty title="No lessons yet">
              <Prose text={(playbook.reason ?? "").replace(" Run `debrief review`.", "")} />{" "}
              <a href={linkTo({ view: "queue", key: place.key })}>Go to the queue.</a>
            </Empty>
          )}
          {sections.map(([title, own]) => (
            <section key={title}>
              <h3>{title}</h3>
              <ul>
                {own.map((lesson) => (
                  <Lesson key={lesson.id} {...{ lesson, tasks, onEdit }} />
                ))}
              </ul>
            </section>
          ))}
          {adding ? (
            <LessonForm
              label="New lesson"
              text=""
              onSave={(text) => onEdit({ action: "add", text, role })}
              onClose={() => setAdding(false)}
            />
          ) : (
            <button type="button" onClick={() => setAdding(true)}>
              Add a lesson
            </button>
          )}
          {playbook.rejected.length > 0 && <Rejected {...{ playbook, onEdit }} />}
        </section>
      </div>
      <div>
        <History playbook={playbook} onRollBack={async (to) => tell(await act("rollBack", { version: to, saw }))} />
        {hash && <Prompt playbook={playbook} />}
      </div>
    </div>
  );
}
