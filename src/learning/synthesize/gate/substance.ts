import { wordingOf } from "../../evidence/wording.js";

const vocabulary = (words: string): Set<string> => new Set(wordingOf(words));

/** What a reviewer says about a session, as opposed to what it should teach. */
const VERDICT =
  vocabulary(`lgtm ok okay fine good great nice excellent perfect solid clean correct correctly right well done job work works worked look
  looks seems me i approve approved approval review reviewed reviewer checked verified thanks thank session sessions run example answer result
  agent handled all yes ship keep one hand manually bulk batch first pass passed test tests note expected successful success overall`);

/** The words of advice that any agent has had already. */
const PLATITUDE =
  vocabulary(`be careful carefully write clean good quality high readable maintainable code follow best practices think step helpful
  polite friendly clear clearly concise accurate thorough thoroughly try pay attention detail details double check work avoid not mistakes
  errors bugs understand task problem read instructions stay focused well keep simple job things communicate professional`);

const ADVISES =
  /\b(?:always|never|should|must|needs?|next time|remember|make sure|don't|do not|instead|before|because|learned that|but|use)\b|: \S/i;
const OPENS_A_VERDICT =
  /^(?:ok(?:ay)?|lgtm|nice|good|great|excellent|perfect|fine|looks|seems|thanks|well done|(?:(?:bulk|batch)[ -])?approved?|(?:bulk|batch)[ -](?:approval|review)|(?:re-?)?(?:review|check|verifi|confirm|test|rat|import)ed|spot-checked)\b(?!-)/i;
const REPORTS =
  /^(?:no (?:new )?lessons?|nothing (?:new|to|learned)|(?:the )?task (?:was |is )?(?:complete|done|finished)|(?:I|we) (?:\w+ed|did|made|ran|wrote)\b)/i;

export function isVerdict(text: string): boolean {
  if (ADVISES.test(text) || /^(?:run|keep|test)\b/i.test(text)) return false;
  return OPENS_A_VERDICT.test(text) || wordingOf(text).every((word) => VERDICT.has(word) || /^\d+$/.test(word));
}

export function substanceProblem(text: string): string | undefined {
  const words = wordingOf(text);
  if (words.length < 2) return "it says too little to act on";
  if (REPORTS.test(text) && !ADVISES.test(text)) return "it reports on the task, and advises nothing";
  return words.every((word) => PLATITUDE.has(word)) ? "any agent knows it already" : undefined;
}
