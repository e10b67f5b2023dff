import type { Page } from '@playwright/test';

/** A CSS selector, and text that one of its matches must hold. */
export type Sight = readonly [selector: string, text: string];

/**
 * Milliseconds from the first input of `act` to the frame that shows every sight. The page keeps
 * the time, since the driver's own round trips and polling would outweigh what is measured.
 */
export async function timeUntil(
  page: Page,
  act: () => Promise<unknown>,
  ...sights: Sight[]
): Promise<number> {
  const watch = await page.evaluateHandle((wanted) => {
    const shows = ([selector, text]: Sight): boolean =>
      [...document.querySelectorAll(selector)].some((found) => found.textContent.includes(text));
    if (wanted.every(shows)) throw new Error(`${wanted.join('; ')} is showing already.`);

    async function measure(): Promise<number> {
      const { timeStamp } = await new Promise<Event>((heard) => {
        for (const type of ['pointerdown', 'keydown', 'input', 'wheel']) {
          addEventListener(type, heard, { once: true, capture: true });
        }
      });

      do await new Promise(requestAnimationFrame);
      while (!wanted.every(shows));
      return performance.now() - timeStamp;
    }
    return { elapsed: measure() };
  }, sights);

  await act();
  return watch.evaluate(({ elapsed }) => elapsed);
}

/** Prints each step's median and slowest time, in milliseconds. */
export function report(samples: readonly (readonly [step: string, ms: number])[]): void {
  const rows = [...Map.groupBy(samples, ([step]) => step)].map(([step, taken]) => {
    const times = taken.map(([, ms]) => Math.round(ms)).sort((a, b) => a - b);
    return [step, { median: times[Math.floor(times.length / 2)], slowest: times.at(-1) }];
  });
  console.table(Object.fromEntries(rows));
}

export function quantile(times: readonly number[], share: number): number {
  return times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1]!;
}
