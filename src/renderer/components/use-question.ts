import { useState } from 'react';

/** A question that waits for a person. Null is their answer when they go back. */
export type Question<About, Answer> = { about: About; answer(answer: Answer | null): void };

/**
 * Lets async code await a dialog's answer. Returns the open question, and a function to ask one.
 */
export function useQuestion<About, Answer>(): [
  Question<About, Answer> | null,
  (about: About) => Promise<Answer | null>,
] {
  const [question, setQuestion] = useState<Question<About, Answer> | null>(null);

  const ask = (about: About): Promise<Answer | null> =>
    new Promise<Answer | null>((answer) => setQuestion({ about, answer })).finally(() =>
      setQuestion(null),
    );
  return [question, ask];
}
