import type { JSX } from "preact";
import { useEffect } from "preact/hooks";
import { versionName } from "../../core/lesson.js";
import type { Overview } from "./api.js";
import { linkTo, useAction, usePage, useReply } from "./context.js";
import { Choice, Prose, Waiting } from "./parts.js";
import { PlaybookView } from "./playbook/view.js";
import { QueueView } from "./queue/view.js";
import { GradersView } from "./settings/graders.js";
import { SettingsView } from "./settings/view.js";
import { TrendsView } from "./trends/view.js";

const VIEWS: Record<string, [title: string, View: (props: { overview: Overview }) => JSX.Element]> = {
  queue: ["Queue", QueueView],
  playbook: ["Playbook", PlaybookView],
  trends: ["Trends", TrendsView],
  graders: ["Graders", GradersView],
  settings: ["Settings", SettingsView],
};

function Banners({ overview: { enabled, alert, version, problem } }: { overview: Overview }): JSX.Element {
  const [{ place, notify }, act] = [usePage(), useAction()];
  async function clear(number: number): Promise<void> {
    const outcome = await act("clearAlert", { number });
    if (outcome) notify({ text: `Cleared the alert. ${outcome.changed ? outcome.reason : ""}` });
  }
  return (
    <>
      {!enabled && (
        <p class="banner">
          <span>
            <b>Learning is off.</b> Nothing is learned or injected, and hooks record nothing.
          </span>
          <a href={linkTo({ view: "settings", key: place.key })}>Settings</a>
        </p>
      )}
      {alert && (
        <p class="banner bad">
          <span>
            <b>Drift alert.</b> The mean reward fell from {alert.baseline.toFixed(2)} to {alert.recent.toFixed(2)}.{" "}
            {alert.rolled_back_to !== null && `The playbook was rolled back to ${versionName(alert.rolled_back_to)}. `}
            {version === null ? "Updates will freeze after the first playbook." : "Updates are frozen."}
          </span>
          {place.view !== "trends" && <a href={linkTo({ view: "trends", key: place.key })}>See the trend</a>}
          <button type="button" onClick={() => clear(alert.number)}>
            Clear the alert
          </button>
        </p>
      )}
      {problem && (
        <p class="banner bad">
          <span>
            <Prose text={problem} />
          </span>
        </p>
      )}
    </>
  );
}

export function Frame(): JSX.Element {
  const { place } = usePage();
  const loaded = useReply("overview", {});
  const overview = loaded.data;
  const [title, View] = (Object.hasOwn(VIEWS, place.view) && VIEWS[place.view]) || ["Queue", QueueView];
  useEffect(() => {
    document.title = `${title} · Debrief`;
  }, [title]);
  const waiting = (pending = 0): string =>
    overview && pending > overview.most_counted ? `${overview.most_counted}+` : String(pending);
  const pending = overview?.keys.find(({ key }) => key === overview.learning_key)?.pending;
  return (
    <>
      <header>
        <div class="bar">
          <b class="brand">Debrief</b>
          <nav aria-label="Views">
            {Object.entries(VIEWS).map(([view, [name]]) => (
              <a key={view} href={linkTo({ view, key: place.key })} aria-current={name === title ? "page" : undefined}>
                {name}
                {view === "queue" && Boolean(pending) && <span class="count">{waiting(pending)}</span>}
                {view === "playbook" && overview?.candidate && <span class="count">new</span>}
              </a>
            ))}
          </nav>
          {overview && (
            <Choice
              label="Learning key"
              value={overview.learning_key}
              options={overview.keys.map(({ key, pending }) => [
                key,
                pending > 0 && key !== overview.learning_key ? `${key} (${waiting(pending)})` : key,
              ])}
              onChange={(key) => location.assign(linkTo({ view: place.view, key }))}
            />
          )}
        </div>
        {overview && <Banners overview={overview} />}
      </header>
      <main tabIndex={place.view === "trends" ? 0 : undefined}>
        <h1 class="unseen">{title}</h1>
        {overview ? <View key={overview.learning_key} overview={overview} /> : <Waiting of={loaded} />}
      </main>
    </>
  );
}
