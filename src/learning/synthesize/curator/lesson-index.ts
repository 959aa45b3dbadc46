// Finds the few lessons that are worth comparing with a text, among thousands.
import type { Lesson } from "../../../core/lesson.js";
import { termsOf } from "../../evidence/terms.js";
import { wordingOf } from "../../evidence/wording.js";
import { type Claim, claimOf } from "./claims.js";

/** Of the lessons that have a very common word, only the newest are scored for it. */
const MOST = { compared: 40, scoredAWord: 200 };

/** A word's first four letters, or one character of a script without spaces. It is far quicker than stemming thousands of lessons. */
const KEY = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Thai}]|(?<![a-z\d])[\p{L}\p{N}]{1,3}[^\P{L}s]?/gu;
const keysOf = (text: string): string[] => text.toLowerCase().match(KEY) ?? [];

function cached<Value>(make: (text: string) => Value): (text: string) => Value {
  const values = new Map<string, Value>();
  return (text) => {
    const value = values.get(text) ?? make(text);
    values.set(text, value);
    return value;
  };
}

export class LessonIndex {
  readonly wordingOf = cached(wordingOf);
  readonly termsOf = cached(termsOf);
  readonly claimOf: (text: string) => Claim = cached(claimOf);
  private readonly byId: Map<string, Lesson>;
  private byKey: Map<string, Lesson[]> | undefined;

  /** `lessons` is changed in place. */
  constructor(readonly lessons: Lesson[]) {
    this.byId = new Map(lessons.map((lesson) => [lesson.id, lesson]));
  }

  get(id: string): Lesson | undefined {
    return this.byId.get(id);
  }

  add(lesson: Omit<Lesson, "position">): Lesson {
    const added = { ...lesson, position: (this.lessons.at(-1)?.position ?? -1) + 1 };
    this.lessons.push(added);
    this.byId.set(added.id, added);
    this.index(added);
    return added;
  }

  remove(lesson: Lesson): void {
    if (this.byId.delete(lesson.id)) this.lessons.splice(this.lessons.indexOf(lesson), 1);
  }

  /** Call it again when the lesson's wording changes. */
  index(lesson: Lesson): void {
    const { byKey } = this;
    if (!byKey || lesson.origin === "retirement") return;
    for (const key of keysOf(lesson.text === lesson.draft ? lesson.text : `${lesson.text} ${lesson.draft}`)) {
      const others = byKey.get(key);
      if (!others) byKey.set(key, [lesson]);
      else if (others.at(-1) !== lesson) others.push(lesson);
    }
  }

  /** Those that share the most with the text, where a rare word counts for more. Oldest first. */
  near(text: string): Lesson[] {
    if (!this.byKey) {
      this.byKey = new Map();
      for (const lesson of this.lessons) this.index(lesson);
    }
    const scores = new Map<Lesson, number>();
    for (const key of new Set(keysOf(text))) {
      const holders = this.byKey.get(key) ?? [];
      const worth = Math.log(1 + this.lessons.length / holders.length);
      for (const lesson of holders.slice(-MOST.scoredAWord)) scores.set(lesson, (scores.get(lesson) ?? 0) + worth);
    }
    return [...scores]
      .filter(([lesson]) => this.get(lesson.id) === lesson)
      .sort(([a, ours], [b, theirs]) => theirs - ours || b.position - a.position)
      .slice(0, MOST.compared)
      .map(([lesson]) => lesson)
      .sort((a, b) => a.position - b.position);
  }
}
