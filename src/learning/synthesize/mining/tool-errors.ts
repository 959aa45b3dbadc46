// Errors that a tool keeps returning, and what successful runs did about them.
import { isDeepStrictEqual } from "node:util";
import { eachLeaf, objectOf, stringOf, unwrapJson } from "../../../core/json.js";
import { code, count } from "../../../core/text.js";
import { errorSignature } from "../../evidence/error-text.js";
import { type Move, toolMoves } from "./moves.js";
import { type Group, type Miner, type Pattern, RECURS, type Run, recurring, sessionsOf } from "./pattern.js";

/** How many calls after an error may still be a response to it. */
const REACH = 5;
const PASSING =
  /time(?:d )?out|temporar|unavailable|rate limit|try again|internal server|connection|sibling tool call|permission to use/i;

interface Failure {
  run: Run;
  tool: string;
  signature: string;
  remedies: string[];
}

function signatureOf({ step }: Move): string {
  const text = step.result?.text ?? "";
  const { error, message } = objectOf(unwrapJson(text));
  const said =
    stringOf(error) ||
    stringOf(objectOf(error).message) ||
    stringOf(message) ||
    text.replace(/<\/?tool_use_error>/g, "");
  const particulars: string[] = [];
  eachLeaf(step.call.input, (value) => /^(?=.*[\dA-Z]).{4,}$/.test(value) && particulars.push(value));
  return errorSignature(said.trim().split("\n")[0] ?? "", particulars);
}

/** The most telling first. */
function remediesFor(failed: Move, later: readonly Move[]): string[] {
  const worked = later.slice(0, REACH).filter(({ step }) => step.verdict === "passed");
  const retry = worked.find(({ name }) => name === failed.name);
  const next = worked[0] !== retry ? worked[0] : undefined;
  if (!retry) return next && !next.acts ? [`look for an alternative with ${code(next.name)}`] : [];

  const [before, after] = [objectOf(failed.step.call.input), objectOf(retry.step.call.input)];
  const changes = Object.keys({ ...before, ...after })
    .filter((field) => !isDeepStrictEqual(before[field], after[field]))
    .flatMap((field) => {
      if (!(field in after)) return [`try again without ${code(field)}`];
      const value = JSON.stringify(after[field]);
      const plain = /^(?:true|false|"[a-z_ -]{1,30}")$/.test(value)
        ? [`try again with ${code(`${field}: ${value}`)}`]
        : [];
      return [
        ...plain,
        field in before ? `try again with a different ${code(field)}` : `try again with ${code(field)} set`,
      ];
    });
  if (!next) return changes.length > 0 ? changes : ["try the same call again"];
  const first = `call ${code(next.name)}`;
  return [...changes.map((change) => `${first}, then ${change}`), `${first}, then try again`, ...changes];
}

function failuresIn(run: Run): Failure[] {
  const moves = toolMoves(run);
  return moves
    .flatMap((move, at) =>
      move.step.verdict === "failed"
        ? [
            {
              run,
              tool: move.name,
              signature: signatureOf(move),
              remedies: remediesFor(move, moves.slice(at + 1, at + 1 + REACH)),
            },
          ]
        : [],
    )
    .filter(({ signature }) => signature);
}

function patternFor({ key, items, sessions: affected }: Group<Failure>, runs: readonly Run[]): Pattern[] {
  const { tool = "", signature = "" } = items[0] ?? {};
  const common = { topic: `error ${key}`, section: "Pitfalls" } as const;
  const survived = items.filter(({ run }) => run.successful);
  const remedies = recurring(
    survived.flatMap(({ run, remedies }) => remedies.map((remedy, rank) => ({ run, remedy, rank }))),
    ({ remedy }) => remedy,
  );
  const [remedy] = remedies.sort(
    (a, b) => b.sessions.length - a.sessions.length || (a.items[0]?.rank ?? 0) - (b.items[0]?.rank ?? 0),
  );
  if (remedy) {
    const evidence = `met in ${count(affected.length, "run")}; ${remedy.sessions.length} successful ones did this`;
    return [
      {
        ...common,
        text: `If ${code(tool)} fails with "${signature}", ${remedy.key}.`,
        sessions: remedy.sessions,
        evidence,
        weight: 3,
      },
    ];
  }

  // Without a known remedy the error is still worth a warning, if successful runs show that it can be avoided.
  const avoided = runs.filter(
    (run) =>
      run.successful &&
      !affected.includes(run.id) &&
      toolMoves(run).some(({ name, step }) => name === tool && step.verdict === "passed"),
  );
  if (avoided.length < RECURS || PASSING.test(signature)) return [];
  return [
    {
      ...common,
      text: `${code(tool)} can fail with "${signature}". Check for that before you call it.`,
      sessions: avoided.map(({ id }) => id),
      contrast: affected,
      evidence: `met in ${count(affected.length, "run")}, of which ${affected.length - sessionsOf(survived).length} failed; ${avoided.length} successful ones avoided it`,
      weight: 2,
    },
  ];
}

export const mineToolErrors: Miner = (runs) =>
  recurring(runs.flatMap(failuresIn), ({ tool, signature }) => `${tool} ${signature}`).flatMap((group) =>
    patternFor(group, runs),
  );
