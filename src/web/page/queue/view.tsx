import type { JSX } from "preact";
import { useEffect, useState } from "preact/hooks";
import type { QueueRow } from "../../../learning/review/queue.js";
import type { Overview, Request } from "../api.js";
import { linkTo, usePage, useReply } from "../context.js";
import { Choice, Empty, Prose, Segments, Waiting } from "../parts.js";
import { DecisionBar } from "./decision.js";
import { useDecisions } from "./decisions.js";
import { Keys, type Shortcuts } from "./keys.js";
import { SessionList } from "./list.js";
import { SessionDetail } from "./session.js";

type Query = Required<Request<"queue">>;

const STATUSES = [
  ["pending", "Pending"],
  ["approved", "Approved"],
  ["quarantined", "Quarantined"],
] as const;
const OUTCOMES = [
  ["any", "Any reward"],
  ["succeeded", "Succeeded"],
  ["failed", "Failed"],
  ["unscored", "Unscored"],
] as const;
const NO_REMARKS = { rating: "", note: "" };

const detailPane = (): HTMLElement | null => document.querySelector(".detail");
const scroll = (pages: number) => (): void =>
  detailPane()?.scrollBy(0, pages * 0.85 * (detailPane()?.clientHeight ?? 0));
const focus = (id: string) => (): void => document.getElementById(id)?.focus();

function Nothing({ query, overview }: { query: Query; overview: Overview }): JSX.Element {
  if (query.search || query.outcome !== "any")
    return <Empty title="Nothing matches">Search for other words, or choose any reward.</Empty>;
  if (query.status !== "pending")
    return <Empty title={`No session is ${query.status}`}>Decide on those that are pending.</Empty>;
  const elsewhere = overview.keys.find(({ key, pending }) => pending > 0 && key !== overview.learning_key);
  return (
    <Empty title="Nothing awaits review">
      {overview.version === null ? (
        <Prose text="Run `debrief init` in your project, and each session of your agent will arrive here. `debrief import PATH` adds past ones." />
      ) : (
        <a href={linkTo({ view: "playbook", key: overview.learning_key })}>Read what the agent has learned.</a>
      )}
      <br />
      {elsewhere && <a href={linkTo({ view: "queue", key: elsewhere.key })}>Sessions wait under {elsewhere.key}.</a>}
    </Empty>
  );
}

export function QueueView({ overview }: { overview: Overview }): JSX.Element {
  const { place } = usePage();
  const [query, setQuery] = useState<Query>({ status: "pending", search: "", outcome: "any", page: 0 });
  const [opened, setOpened] = useState(place.session);
  const [picked, setPicked] = useState<Record<string, string>>({});
  const [drafts, setDrafts] = useState<Record<string, typeof NO_REMARKS>>({});
  // In a narrow pane, the list and the session take turns.
  const [pane, setPane] = useState(place.session ? "detail" : "list");
  const list = useReply("queue", query);
  const rows = list.data?.rows ?? [];
  const current = opened ?? rows[0]?.id;
  const at = rows.findIndex(({ id }) => id === current);
  const detail = useReply("session", current === undefined ? undefined : { id: current });
  const amount = Object.keys(picked).length;

  // A note is for one session, or for the selection.
  const subject = amount > 0 ? "selection" : (current ?? "");
  const remarks = drafts[subject] ?? NO_REMARKS;
  const setRemarks = (typed: typeof NO_REMARKS): void => setDrafts((last) => ({ ...last, [subject]: typed }));
  const { busy, decide, undo } = useDecisions(overview.learning_key, setOpened);
  function filter(change: Partial<Query>): void {
    setQuery({ ...query, page: 0, ...change });
    setPicked({});
    setOpened(undefined);
  }
  useEffect(() => {
    if (!list.current) return;
    if (rows.length === 0 && query.page > 0) filter({ page: query.page - 1 });
    // The open session stays open when newer ones arrive above it.
    setOpened((last) => last ?? rows[0]?.id);
  }, [list.data]);
  function pick({ id, stamp }: QueueRow): void {
    const { [id]: was, ...others } = picked;
    setPicked(was ? others : { ...others, [id]: stamp });
  }
  const pickAll = (): void =>
    setPicked(amount === rows.length ? {} : Object.fromEntries(rows.map(({ id, stamp }) => [id, stamp])));

  async function onDecide(decision: "approve" | "quarantine"): Promise<void> {
    const shown = detail.current && detail.data ? { [detail.data.id]: detail.data.stamp } : undefined;
    const saw = amount > 0 ? picked : shown;
    if (!saw || busy) return;
    const next = [...rows.slice(at + 1), ...rows.slice(0, Math.max(0, at)).reverse()].find(({ id }) => !(id in saw));
    const taken = await decide(decision, saw, remarks);
    setPicked({});
    if (!taken) return;
    setRemarks(NO_REMARKS);
    if (current !== undefined && current in saw) setOpened(next?.id);
    if (document.activeElement instanceof HTMLElement && document.activeElement.matches("#note, #rating"))
      document.activeElement.blur();
  }

  const move = (step: number) => (): void => setOpened(rows[at + step]?.id ?? current);
  /** Nobody decides on a session that a narrow pane hides. */
  const onceShown = (run: () => void) => (): void =>
    amount > 0 || detailPane()?.offsetParent ? run() : setPane("detail");
  const shortcuts: Shortcuts = {
    j: ["Next session", move(1)],
    k: ["Previous session", move(-1)],
    a: ["Approve", onceShown(() => onDecide("approve"))],
    q: ["Quarantine", onceShown(() => onDecide("quarantine"))],
    r: ["Rate", onceShown(focus("rating"))],
    n: ["Add a note", onceShown(focus("note"))],
    u: ["Undo", undo],
    x: ["Select", () => rows.slice(Math.max(0, at), at + 1).forEach(pick)],
    "*": ["Select all on this page", pickAll],
    "/": ["Search", focus("search")],
    PageDown: ["Read on", scroll(1)],
    PageUp: ["Read back", scroll(-1)],
    Enter: ["Open, in a narrow pane", () => setPane("detail")],
    Escape: ["Leave a field, the selection or the session", () => (amount > 0 ? setPicked({}) : setPane("list"))],
  };
  const { total = 0, more = false, page_size = 1 } = list.data ?? {};
  const first = query.page * page_size;

  return (
    <div class={`queue shows-${current === undefined ? "list" : pane}`}>
      <section class="list" aria-label="Queue">
        <div class="filters">
          <Segments label="Status" options={STATUSES} value={query.status} onChange={(status) => filter({ status })} />
          <input
            id="search"
            type="search"
            aria-label="Search"
            placeholder="Search (/)"
            value={query.search}
            onInput={({ currentTarget }) => filter({ search: currentTarget.value })}
          />
          <Choice label="Reward" options={OUTCOMES} value={query.outcome} onChange={(outcome) => filter({ outcome })} />
        </div>
        {!list.data ? (
          <Waiting of={list} />
        ) : rows.length === 0 ? (
          <Nothing query={query} overview={overview} />
        ) : (
          <SessionList
            {...{ rows, current, picked }}
            least={overview.min_reward}
            onPick={pick}
            onOpen={(id) => {
              setOpened(id);
              setPane("detail");
            }}
          />
        )}
        <div class="pager">
          {rows.length > 0 && (
            <label>
              <input
                type="checkbox"
                aria-label="Select all on this page"
                checked={amount === rows.length}
                onChange={pickAll}
              />{" "}
              {first + 1}–{first + rows.length} of {total}
              {more && "+"}
            </label>
          )}
          {query.page > 0 && (
            <button type="button" class="plain" onClick={() => filter({ page: query.page - 1 })}>
              Previous
            </button>
          )}
          {(more || first + rows.length < total) && (
            <button type="button" class="plain" onClick={() => filter({ page: query.page + 1 })}>
              Next
            </button>
          )}
          <Keys shortcuts={shortcuts} />
        </div>
      </section>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it scrolls, so the keyboard must be able to reach it */}
      <div class="detail" key={detail.data?.id} tabIndex={0} aria-busy={!detail.current}>
        <button type="button" class="link back" onClick={() => setPane("list")}>
          ‹ All sessions
        </button>
        {detail.data ? (
          <SessionDetail session={detail.data} least={overview.min_reward} />
        ) : (
          current !== undefined && <Waiting of={detail} />
        )}
      </div>
      <p class="unseen" aria-live="polite">
        {detail.data && `Open: ${detail.data.task.slice(0, 120)}`}
      </p>
      {current !== undefined && <DecisionBar {...{ amount, remarks, busy, onDecide }} onRemarks={setRemarks} />}
    </div>
  );
}
