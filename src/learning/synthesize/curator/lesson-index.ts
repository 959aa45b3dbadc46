// Finds the few lessons that are worth comparing with a text, among thousands.
import type { Lesson } from "../../../core/lesson.js";
import { termsOf } from "../../evidence/terms.js";
import { wordingOf } from "../../evidence/wording.js";
import { type Claim, claimOf } from "./claims.js";

/** A related lesson shares one of a text's rarest terms. Of those that have a very common one, only the newest are compared. */
const COMPARED = { terms: 4, lessonsATerm: 200 };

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
  private byTerm: Map<string, Lesson[]> | undefined;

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
    const { byTerm } = this;
    if (!byTerm) return;
    for (const term of termsOf(lesson.text === lesson.draft ? lesson.text : `${lesson.text} ${lesson.draft}`)) {
      const others = byTerm.get(term);
      if (others) others.push(lesson);
      else byTerm.set(term, [lesson]);
    }
  }

  near(text: string): Lesson[] {
    if (!this.byTerm) {
      this.byTerm = new Map();
      for (const lesson of this.lessons) this.index(lesson);
    }
    const lists = termsOf(text)
      .map((term) => this.byTerm?.get(term) ?? [])
      .filter(({ length }) => length > 0)
      .sort((a, b) => a.length - b.length);
    const found = lists.flatMap((list, at) =>
      at < COMPARED.terms || list.length < 20 ? list.slice(-COMPARED.lessonsATerm) : [],
    );
    return [...new Set(found)].filter((lesson) => this.get(lesson.id) === lesson && lesson.origin !== "retirement");
  }
}
