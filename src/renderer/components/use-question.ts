import { useState } from 'react';

/** A question that waits for a person. Null is their answer when they go back. */
export type Question<About, Answer> = { about: About; answer(answer: Answer | null): void };

/** For a dialog in the middle of some work: the question that is open, and a way to ask one. */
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
