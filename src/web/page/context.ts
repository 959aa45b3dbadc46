// What every view shares: where the page is, how it loads, and how it acts.
import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { call, type Name, type Reply, type Request } from "./api.js";

/** It lives in the address's fragment, so that links, reloading and going back all work. */
export interface Place {
  view: string;
  key?: string | undefined;
  session?: string | undefined;
}

export interface Notice {
  text: string;
  failed?: boolean;
  lessons?: string[];
  undo?: () => void;
}

export interface PageContext {
  place: Place;
  /** Counts the changes made, and the returns to the tab. All that is shown is loaded again with each. */
  revision: number;
  refresh(): void;
  notify(notice: Notice | undefined): void;
}

export const Context = createContext<PageContext>({ place: { view: "" }, revision: 0, refresh() {}, notify() {} });
export const usePage = (): PageContext => useContext(Context);

export function placeNow(): Place {
  const [view, query] = location.hash.slice(1).split("?");
  const fields = new URLSearchParams(query);
  return { view: view || "queue", key: fields.get("key") ?? undefined, session: fields.get("session") ?? undefined };
}

export function linkTo({ view, ...fields }: Place): string {
  const query = String(
    new URLSearchParams(
      Object.entries(fields).flatMap(([name, value]) => (value === undefined ? [] : [[name, value]])),
    ),
  );
  return `#${view}${query && `?${query}`}`;
}

export interface Loaded<Value> {
  /** The last reply, which stays while the next is loading. */
  data?: Value | undefined;
  error?: string | undefined;
  /** The reply is to the present request, and no change has been made since. */
  current: boolean;
}

export function useReply<Route extends Name>(name: Route, request: Request<Route> | undefined): Loaded<Reply<Route>> {
  const { place, revision } = usePage();
  const asked = JSON.stringify([name, request, place.key, revision]);
  const [state, setState] = useState<{ data?: Reply<Route>; error?: string; asked?: string }>({});
  useEffect(() => {
    let wanted = true;
    if (request !== undefined)
      call(name, request, place.key).then(
        (data) => wanted && setState({ data, asked }),
        (error: Error) => wanted && setState({ error: error.message, asked }),
      );
    return () => {
      wanted = false;
    };
  }, [asked]);
  return request === undefined ? { current: true } : { ...state, current: state.asked === asked };
}

/** A change. If it fails or is refused, the cause is shown and it gives undefined. Either way all is loaded again. */
export function useAction(): <Route extends Name>(
  name: Route,
  request: Request<Route>,
) => Promise<Reply<Route> | undefined> {
  const { place, refresh, notify } = usePage();
  return (name, request) =>
    call(name, request, place.key)
      .catch((error: Error) => void notify({ text: error.message, failed: true }))
      .finally(refresh);
}
