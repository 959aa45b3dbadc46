import type { JSX } from "preact";
import { count } from "../../../core/text.js";
import type { Reply } from "../api.js";
import { Long, Moment, ORIGINS, Prose, Reward } from "../parts.js";
import { Transcript } from "./transcript.js";

type Session = Reply<"session">;

function Lessons({
  session: { review_status, prospects, teaches, reward },
  least,
}: {
  session: Session;
  least: number;
}): JSX.Element {
  const isLow = reward !== null && reward < least;
  if (review_status !== "pending")
    return (
      <section>
        <h3>Teaches</h3>
        <ul class="teaches">
          {teaches.map(({ id, text, role }) => (
            <li key={id}>
              <Prose text={text} /> {role === "teacher" && <span class="quiet">For the teacher</span>}
            </li>
          ))}
        </ul>
        {teaches.length === 0 && <p class="quiet">No lesson rests on it.</p>}
      </section>
    );
  return (
    <section>
      <h3>{isLow ? "Would serve as contrast for" : "Would teach"}</h3>
      <ul class="teaches">
        {prospects.map(({ text, origin, others, refusal }) => (
          <li key={text} class={refusal ? "refused" : origin}>
            <span>
              <Prose text={text} />
            </span>
            <span class="quiet">
              {refusal
                ? `Left out: ${refusal}`
                : origin === "mined"
                  ? `Pattern, with ${count(others, "other session")}`
                  : ORIGINS[origin]}
            </span>
          </li>
        ))}
      </ul>
      {prospects.length === 0 && (
        <p class="quiet">
          {isLow
            ? `Nothing so far. Under a reward of ${least}, a session only shows what to avoid.`
            : "Nothing so far. Add a note to make a lesson of it."}
        </p>
      )}
    </section>
  );
}

export function SessionDetail({ session, least }: { session: Session; least: number }): JSX.Element {
  const {
    id,
    task,
    final_answer,
    reward,

    evidence,
    grading,
    exposure,
    reviews,
    entries,
    entry_count,
    pruned,
    failures,
    corrections,
  } = session;
  const troubles = [
    count(entry_count, "step"),
    failures > 0 && `${failures} failed`,
    corrections > 0 && count(corrections, "correction"),
  ];
  return (
    <article class="session" aria-label="Session" data-id={id}>
      <p class="quiet">
        <span class={`badge ${{ pending: "", approved: "good", quarantined: "bad" }[session.review_status]}`}>
          {session.review_status}
        </span>{" "}
        <code>{id}</code> · {session.format} · <Moment at={session.started_at} />
        {exposure?.hash && (exposure.arm === "served" ? ` · had version ${exposure.version}` : " · had no playbook")}
      </p>
      <h2>
        <Long text={task} most={160} flat />
      </h2>
      <dl class="facts">
        <dt>Outcome</dt>
        <dd>
          {final_answer ? (
            <Long text={final_answer} most={300} flat />
          ) : (
            <span class="quiet">It gave no final answer.</span>
          )}
        </dd>
        <dt>Reward</dt>
        <dd>
          <Reward reward={reward} least={least} /> <Prose text={evidence ?? "Approving without a rating rates it 1."} />{" "}
          {grading}
        </dd>
        {reviews.length > 0 && <dt>Reviews</dt>}
        {reviews.map(({ decision, reviewer, reviewed_at, note }) => (
          <dd key={reviewed_at} class="text">
            {decision} by {reviewer}, <Moment at={reviewed_at} />
            {note && `: ${note}`}
          </dd>
        ))}
      </dl>
      <Lessons session={session} least={least} />
      <section>
        <h3>
          Transcript <span class="quiet">{troubles.filter(Boolean).join(", ")}</span>
        </h3>
        {entry_count > 0 ? (
          <Transcript id={id} entries={entries} from={0} total={entry_count} />
        ) : (
          <p class="quiet">{pruned ? "It was pruned." : "It was recorded without one."}</p>
        )}
      </section>
    </article>
  );
}
