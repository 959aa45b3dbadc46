import type { Command } from "commander";
import { action } from "../action.js";
import { number, status } from "./flags.js";

export function declareSessions(sessions: Command): void {
  const load = () => import("../commands/sessions.js");
  action(
    sessions
      .command("list")
      .description("list sessions, oldest first")
      .addOption(status("only those with this review status"))
      .option("--limit <n>", "how many (default: 50)", number)
      .option("--offset <n>", "how many to skip", number)
      .option("--newest", "newest first"),
    async () => (await load()).list,
  );
  action(
    sessions.command("show <id>").description("show one session").option("--full", "every event whole, not condensed"),
    async () => (await load()).show,
  );

  action(
    sessions
      .command("grade [ids...]")
      .description("score sessions with the reward grader; by default, those that wait for it")
      .option("--all", "every session that is not quarantined")
      .option("--grader <name>", "in place of learning.reward_grader"),
    async () => (await import("../commands/grade-sessions.js")).gradeSessions,
  );

  action(
    sessions
      .command("prune")
      .description("remove the transcripts of old sessions, and keep all else")
      .requiredOption("--older-than <days>", "since they were recorded", number)
      .option("--dry-run", "only count them"),
    async () => (await import("../commands/store.js")).prune,
  );

  const decisions = [
    ["approve", "approve sessions, and learn from them", "every pending session"],
    ["quarantine", "set sessions aside, and withdraw what they taught", "every session"],
    ["delete", "delete sessions, and withdraw what they taught", "every session"],
  ] as const;
  for (const [decision, description, all] of decisions) {
    const command = sessions
      .command(`${decision} [ids...]`)
      .description(description)
      .option("--all", `${all} of the learning key`)
      .addOption(status("with --all: those with this status instead"));
    if (decision !== "delete") {
      command
        .option("--reward <0..1>", "override the reward", number)
        .option(
          "--note <text>",
          decision === "approve" ? "kept with the review; advice in it becomes a lesson" : "kept with the review",
        );
    }
    action(command, async () => (await import("../commands/review.js")).review(decision));
  }
}
