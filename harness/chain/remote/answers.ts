import { Recent } from '../recent';

/** Asks a node each question once, also when several want to know at the same time. */
export class Answers<Question, Answer> {
  readonly #known: Recent<Question, { answer?: Promise<Answer> | undefined }>;

  constructor(capacity: number) {
    this.#known = new Recent(capacity);
  }

  ask(question: Question, request: () => Promise<Answer>): Promise<Answer> {
    const entry = this.#known.get(question) ?? {};
    this.#known.set(question, entry);
    return (entry.answer ??= request().catch((error: unknown) => {
      entry.answer = undefined;
      throw error;
    }));
  }
}
