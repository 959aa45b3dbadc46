import "./styles/base.css";
import "./styles/queue.css";
import "./styles/views.css";
import { type JSX, render } from "preact";
import { useEffect, useState } from "preact/hooks";
import { Context, type Notice, placeNow } from "./context.js";
import { Frame } from "./frame.js";
import { Prose } from "./parts.js";

const NOTICE_MS = 10_000;
const LESSONS_TOLD = 3;

function Toast({ notice, dismiss }: { notice: Notice; dismiss(): void }): JSX.Element {
  const untold = (notice.lessons?.length ?? 0) - LESSONS_TOLD;
  return (
    <div class={`toast ${notice.failed ? "failed" : ""}`}>
      <div>
        <Prose text={notice.text} />
        {notice.lessons?.slice(0, LESSONS_TOLD).map((text) => (
          <p key={text} class="added">
            <Prose text={text} />
          </p>
        ))}
        {untold > 0 && <p class="quiet">and {untold} more</p>}
      </div>
      {notice.undo && (
        <button type="button" onClick={notice.undo}>
          Undo
        </button>
      )}
      <button type="button" class="plain" aria-label="Dismiss" onClick={dismiss}>
        ×
      </button>
    </div>
  );
}

function Page(): JSX.Element {
  const [place, setPlace] = useState(placeNow);
  const [revision, setRevision] = useState(0);
  const [notice, notify] = useState<Notice>();
  const refresh = (): void => setRevision((last) => last + 1);
  useEffect(() => {
    addEventListener("hashchange", () => {
      setPlace(placeNow());
      notify(undefined);
    });
    document.addEventListener("visibilitychange", () => document.hidden || refresh());
  }, []);
  useEffect(() => {
    const timer = notice?.failed ? undefined : setTimeout(notify, NOTICE_MS, undefined);
    return () => clearTimeout(timer);
  }, [notice]);
  return (
    <Context.Provider value={{ place, revision, refresh, notify }}>
      <Frame />
      <div role="status">{notice && <Toast notice={notice} dismiss={() => notify(undefined)} />}</div>
    </Context.Provider>
  );
}

render(<Page />, document.body);
