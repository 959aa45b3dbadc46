// Most of what a person tells an agent is about the task in hand. Only two kinds of remark outlast it:
// one that is worded as a standing rule, and one that had to be made in more than one session.
import { distinct, groupBy } from "../../core/collections.js";
import type { SessionEvent } from "../../core/session.js";
import { capitalised, oneLine } from "../../core/text.js";
import { isCodingTool } from "../../transcripts/tools.js";
import { wordingOf } from "../evidence/wording.js";
import { type Statement, sentencesOf } from "./advice.js";
import type { Reading } from "./study.js";

/** Longer messages are pasted plans, logs and reviews, whose imperatives are not the person's. */
const LONGEST_REMARK = 600;

const OBJECTION =
  /^(?:(?:no+|nope|wait|stop|wrong|actually|hmm+|ugh|again|careful|that's (?:wrong|not right))\b(?:[,.!:;]+| [-–—]+|$) *)+/i;
const COURTESY = /^(?:(?:please|and|also|but|ok(?:ay)?|oh|so|just|remember(?: to| that)?|note(?: that)?)\b[,:]? +)+/i;
const HERE = "(?:in|for) this (?:repo(?:sitory)?|project|codebase|team)";
const NAMES_THE_PROJECT = new RegExp(HERE, "i");
const STANDING = new RegExp(
  String.raw`^(?:(?:you|we) (?:should |must |need to )?)?(?:always|never(?! mind))\b|^(?:from now on|going forward|in (?:the )?future|next time)\b|^(?:don't|do not) ever\b|^${HERE},? (?!there\b|I\b)|^(?:before|after|when|whenever) [^,]+, (?:always|never)\b`,
  "i",
);
const CONVENTION = new RegExp(
  String.raw`^(?:we (?:use|don't|do not|prefer|only)|this (?:repo|project|codebase) (?:uses|needs|requires))\b|^(?:use|run|prefer|put|keep|write|don't|do not|avoid)\b.*(?:\b${HERE}|\b(?:from now on|going forward|always|never)\b)|^\w+ .*\b(?:whenever|every time) you\b|^(?:use|prefer) (?!the |an? )\S+,? (?:instead of|rather than|not) (?!the |an? )\S+$`,
  "i",
);
const CHOICE =
  /^(?:use|run|prefer)\b.+(?:\binstead of|\brather than|\bnot|n't|\bover) +\S|^(?:don't|do not) (?:use|run|edit|modify|touch|commit|push|mock|import|hard-?code|skip)\b/i;
const ABOUT_THE_MOMENT =
  /\b(?:(?<!unless |until )i|i'm|i'd|(?<!ask(?:ing)? )me|my|(?:while|when|if) that|for now|this time|yet|today|anymore|lines? \d+)\b|^(?:\S+ ){1,3}(?:it|that|those|these|them|this(?! (?:repo|project|codebase|team)))\b/i;

interface Remark {
  text: string;
  /** It follows a refusal or an interruption, or opens with an objection. */
  objects: boolean;
  /** It came before the agent had done anything, so it is part of the task unless it says otherwise. */
  opens: boolean;
}

/** Whether the person's words at this place follow a refusal or an interruption, or open with an objection. */
export function objectsAt(events: readonly SessionEvent[], at: number, text: string): boolean {
  const before = events[at - 1];
  const stopped = before?.type === "interruption" || (before?.type === "tool_result" && before.status === "refused");
  return stopped || OBJECTION.test(text) || /^(?:don['’]t|do not)\b/i.test(text);
}

function remarksIn(events: readonly SessionEvent[]): Remark[] {
  const agentsFirst = events.findIndex(
    (event) => event.type === "tool_call" || (event.type === "message" && event.role === "assistant"),
  );
  return events.flatMap((event, at) => {
    const refusal = event.type === "tool_result" && event.status === "refused";
    const reply = event.type === "message" && event.role === "user";
    const opens = agentsFirst < 0 || at < agentsFirst;
    if ((!refusal && !reply) || event.text.length > LONGEST_REMARK || event.text.includes("```")) return [];
    const objects = !opens && (refusal || objectsAt(events, at, event.text));
    return sentencesOf(event.text.replaceAll("’", "'"))
      .map((sentence) => ({ text: oneLine(sentence).replace(OBJECTION, "").replace(COURTESY, ""), objects, opens }))
      .filter(({ text }) => !text.includes("?") && !ABOUT_THE_MOMENT.test(text) && wordingOf(text).length >= 2);
  });
}

/** An agent with a prompt or tools for some other job than coding talks to customers, who do not make its rules. */
function talksToCustomer(events: readonly SessionEvent[]): boolean {
  const equipped = events.some(
    (event) => event.type === "tool_call" || (event.type === "message" && event.role === "system"),
  );
  return equipped && !events.some((event) => event.type === "tool_call" && isCodingTool(event));
}

function isRule({ text, objects, opens }: Remark): boolean {
  if (opens) return STANDING.test(text) && NAMES_THE_PROJECT.test(text);
  return STANDING.test(text) || CONVENTION.test(text) || (objects && CHOICE.test(text));
}

const bearsRepeating = ({ text, objects }: Remark): boolean =>
  (objects && wordingOf(text).length >= 3) || STANDING.test(text) || CHOICE.test(text);

function asSentence(text: string): string {
  // A program's name keeps its case.
  const started =
    /^(?:always|never|use|run|prefer|put|keep|write|do|don't|avoid|we|you|in|for|this|from|going|next|before|after|when|bump|add|update|check)\b/.test(
      text,
    )
      ? capitalised(text)
      : text;
  return `${started.replace(/[.! ]+$/, "")}.`;
}

export function correctionsIn(sessions: readonly Pick<Reading, "id" | "teaching" | "events">[]): Statement[] {
  const remarks = sessions
    .filter(({ teaching, events }) => teaching && !talksToCustomer(events))
    .flatMap(({ id, events }) => remarksIn(events).map((remark) => ({ ...remark, session: id })));
  return [...groupBy(remarks, ({ text }) => wordingOf(text).join(" ")).values()].flatMap((same) => {
    const saidIn = distinct(same.filter(bearsRepeating).map(({ session }) => session));
    if (saidIn.length < 2 && !same.some(isRule)) return [];
    return same.map(({ text, session }): Statement => ({ text: asSentence(text), origin: "correction", session }));
  });
}
