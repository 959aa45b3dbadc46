import type { ComponentChildren, JSX } from "preact";
import { useState } from "preact/hooks";
import { clip } from "../../core/text.js";
import type { Loaded } from "./context.js";

/** Debrief's own sentences and lessons, in which backticks mark code. Like all text here, they never become markup. */
export function Prose({ text }: { text: string }): JSX.Element {
  return <>{text.split(/`([^`\n]+)`/).map((piece, at) => (at % 2 === 1 ? <code key={at}>{piece}</code> : piece))}</>;
}

/** Recorded text, folded if it is long. `flat` also folds its lines into one. */
export function Long({ text, most, flat = false }: { text: string; most: number; flat?: boolean }): JSX.Element {
  const [whole, setWhole] = useState(false);
  if (text.length <= most) return <span class={flat ? "" : "text"}>{text}</span>;
  return (
    <>
      {whole ? (
        <span class="text whole">{text}</span>
      ) : (
        <span class="text">{flat ? clip(text, most * 0.9) : `${text.slice(0, most * 0.6)}…`}</span>
      )}{" "}
      <button type="button" class="link" onClick={() => setWhole(!whole)}>
        {whole ? "Show less" : "Show all"}
      </button>
    </>
  );
}

export function Empty({ title, children }: { title: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="empty">
      <h2>{title}</h2>
      <p>{children}</p>
    </div>
  );
}

export function Waiting({ of }: { of: Loaded<unknown> }): JSX.Element {
  if (of.error === undefined) return <p class="empty quiet">Loading…</p>;
  return (
    <p class="empty bad" role="alert">
      <Prose text={of.error} />
    </p>
  );
}

export function Reward({ reward, least }: { reward: number | null; least: number }): JSX.Element {
  return (
    <span class={`badge ${reward === null ? "" : reward >= least ? "good" : "bad"}`}>
      <span class="unseen">Reward </span>
      {reward?.toFixed(2) ?? "none"}
    </span>
  );
}

const MOMENT = new Intl.DateTimeFormat(undefined, { dateStyle: "medium", timeStyle: "short" });

export const Moment = ({ at }: { at: string }): JSX.Element => <time dateTime={at}>{MOMENT.format(new Date(at))}</time>;

interface ChoiceProps<Value extends string> {
  label: string;
  options: readonly (readonly [Value, string])[];
  value: Value;
  onChange(value: NoInfer<Value>): void;
}

export function Segments<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): JSX.Element {
  return (
    <fieldset class="segments" aria-label={label}>
      {options.map(([option, title]) => (
        <button key={option} type="button" aria-pressed={option === value} onClick={() => onChange(option)}>
          {title}
        </button>
      ))}
    </fieldset>
  );
}

export function Choice<Value extends string>({ label, options, value, onChange }: ChoiceProps<Value>): JSX.Element {
  return (
    <select
      aria-label={label}
      value={value}
      onChange={({ currentTarget }) => onChange(options[currentTarget.selectedIndex]?.[0] ?? value)}
    >
      {options.map(([option, title]) => (
        <option key={option} value={option}>
          {title}
        </option>
      ))}
    </select>
  );
}

export const ORIGINS: Record<string, string> = {
  person: "Written by a person",
  reviewer: "From a review note",
  correction: "From the person's correction",
  recorded: "Stated by the agent",
  mined: "Pattern",
  recurring: "It kept coming up",
  model: "Written by the model",
  proposed: "Proposed by the agent",
};
