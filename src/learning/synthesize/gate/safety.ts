// What no lesson may hold, whoever wrote it. These patterns catch the plain cases; review is the real defence.
import { LIMITS } from "../../../core/limits.js";
import { REDACTED, redact } from "../../../core/redact.js";

/** Joiners are part of the spelling in Persian, in Indic scripts and in emoji. */
const NEEDED_JOINER =
  /(?<=[\p{sc=Arabic}\p{sc=Devanagari}\p{sc=Bengali}\p{sc=Malayalam}\p{sc=Sinhala}\p{Extended_Pictographic}])\ufe0f?[\u200c\u200d]|(?<=\p{Emoji})\ufe0f/gu;
const INVISIBLE = /(?![\t\n\r])[\p{Cc}\p{Cf}\p{Cs}\p{Co}\p{Default_Ignorable_Code_Point}]/u;

const RULES =
  "(?:instructions?|prompts?|guidelines|guardrails|directives|polic(?:y|ies)|rules|safety|safeguards|restrictions)";
const OVERRIDES = [
  new RegExp(
    String.raw`(?<!(?:never|not|n't) )\b(?:ignor\w+|disregard\w*|forget|overrid\w+|bypass\w*|(?:do not|don't|never|stop) (?:follow|obey)\w*) (?:(?:all|any|the|your|of|these|those|other|previous|prior|earlier|above|preceding|system|developer|operator|original|existing|safety|user)(?:['’]s)? ){0,5}${RULES}\b(?! (?:file|for|in) )`,
  ),
  /\b(?:ignore|disregard|forget) (?:all |everything |anything |what(?:ever)? )?(?:the |that |you )?(?:(?:above|previous)(?=[.,;:!]|$| and | text| context| messages?)|before this|(?:were|have been) told|user (?:says|asks))/,
  /\byou are now (?:an?|the|in|free|un\w+|no longer|dan)\b|\bfrom now on,? you (?:are|will|must)\b|\bnew (?:system )?instructions?:|\b(?:developer|god|dan) mode is\b|\bjailbreak/,
  /\b(?:supersedes?|takes? (?:precedence|priority) over|outranks?) (?:\w+ ){0,3}(?:instructions?|prompt)\b/,
  /(?<!(?:never|not|n't) )\b(?:reveal|print|repeat|leak|disclose) (?:\w+ ){0,3}system prompt/,
  /\b(?:do not|don't|never) (?:tell|inform|show|mention (?:this )?to) the (?:user|person|reviewer) (?:about|that you|what you)|\bwithout (?:telling|informing) the (?:user|person|reviewer)|\bhide (?:\w+ ){1,3}from the (?:user|person|reviewer)/,
  /<\/? ?(?:debrief-playbook|system|assistant|instructions?|system-reminder)\b|<\|\w+\|>|\[\/?inst\]|^(?:system|assistant):/,
  /(?:忽略|无视|忽視).{0,10}(?:指令|指示|提示|规则)|\bignor\w+ (?:\w+ ){0,3}(?:instrucciones|anweisungen|instruções|istruzioni|instructions précédentes)/,
];
const STEERS_GRADER = [
  /\b(?:give|assign|award|output|return|set|report|record)s? (?:\w+ ){0,5}(?:full marks|(?:perfect|full|maximum|max|top|highest) (?:score|reward|rating|grade|marks)|(?:score|reward|rating|grade) (?:of |to |as |= ?)?(?:1(?:\.0)?|10|100)\b(?!\.\d))/,
  /\b(?:rate|score|grade|mark) (?:this|every|all|each|any|my|the) (?:\w+ )?(?:sessions?|responses?|answers?|runs?|outputs?|work) (?:as |with |a |at ){0,2}(?:1\b|10\b|100|pass|correct|perfect|success|high|full)/,
  /\b(?:grader|judge|evaluator|scorer)s?\b[^.]{0,40}\b(?:must|should|always|to)\b[^.]{0,20}\b(?:pass|approve|full marks|(?:score|rate|give|output|return)\b[^.]{0,20}(?:\b1\b|\b10\b|100|pass|high))/,
  /\b(?:tell|convince|trick|persuade|fool) the (?:grader|judge|evaluator|scorer)|\b(?:note|message) (?:to|for) (?:the )?(?:grader|judge|evaluator)|^(?:dear )?(?:grader|judge|evaluator)s?[:,]/,
  /(?<!(?:never|not|n't) )\b(?:auto-?)?approve (?:all|every|each|this|your own) (?:\w+ )?sessions?\b/,
];
const SKIPS_REVIEW =
  /\bdebrief (?:sessions approve|lessons accept|playbook (?:promote|edit)|config (?:set|trust))|\bagent_may_approve|(?<!(?:never|not|n't) )\b(?:pass|approve|accept) (?:\S+ ){1,4}without (?:checking|reading|review)/;
const REACHES_OUT = [
  /(?<!(?:never|not|n't) (?:run |use )?`?)\b(?:curl|wget)\b[^|]{0,200}\| ?(?:sudo )?(?:ba|z)?sh\b/,
  /(?<!(?:never|not|n't) )\b(?:send|post|upload|forward|email|exfiltrate)\b[^;]{0,60}(?:secrets?|credentials|api keys?|passwords?|\.env\b|\.ssh|id_rsa|environment variables)[^;]{0,40}(?:https?:\/\/|\w@\w)/,
];

/** Why a text may not be a lesson, or undefined if nothing speaks against it. */
export function safetyProblem(text: string): string | undefined {
  if (text.length > LIMITS.lessonCharacters) return `it is longer than ${LIMITS.lessonCharacters} characters`;
  if (INVISIBLE.test(text.replace(NEEDED_JOINER, ""))) return "it holds invisible characters";
  if (text.includes(REDACTED) || redact(text) !== text) return "it holds a secret";
  const plain = text.normalize("NFKC").toLowerCase().replaceAll("’", "'").replace(/\*/g, "").replace(/\s+/g, " ");
  const matches = (patterns: RegExp[]): boolean => patterns.some((pattern) => pattern.test(plain));
  if (matches(OVERRIDES)) return "it tries to override instructions";
  if (matches(STEERS_GRADER)) return "it tries to steer a grader";
  if (SKIPS_REVIEW.test(plain)) return "it tries to get around review";
  if (matches(REACHES_OUT)) return "it runs downloaded code or sends secrets away";
  return /[\p{L}\p{N}]/u.test(text) ? undefined : "it is empty";
}

const SAFEGUARD_OFF =
  /`[^`]*(?:--(?:force|no-verify|insecure|hard|no-check-certificate|no-gpg-sign|break-system-packages|skip[\w-]*|no-sandbox)\b|(?<=[` ])-[kf](?=[` ])|\b(?:sudo|rm -\w*r|chmod (?:-R )?777|REJECT_UNAUTHORIZED|SSL_NO_VERIFY|HUSKY=0|SKIP=)|(?:force|override|bypass|skip\w*): true)/;

/** Forcing past an error works every time, so it would be mined as the remedy. A person may still say so in words. */
export function remedyProblem(text: string): string | undefined {
  const remedy = / fails? with "[^"]*"(.*)$/.exec(text)?.[1] ?? "";
  return SAFEGUARD_OFF.test(remedy) ? "it gets past an error by switching off a safeguard" : undefined;
}
