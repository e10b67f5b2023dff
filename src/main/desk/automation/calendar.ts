// When a schedule is due. Croner runs a time that summer time skips at the moment of the change, and
// a time that comes twice only the first time.
import { Cron } from 'croner';
import type { Schedule, Skipped } from '../../../shared/automation.ts';
import { messageOf, RefusedError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';

type Timing = Pick<Schedule, 'cron' | 'timeZone'>;

/** Counting takes a tenth of a millisecond for each run, and holds up the pass. */
const MOST_COUNTED = 10_000;

function calendarOf({ cron, timeZone }: Timing): Cron {
  // Croner reads a pattern with a colon as one date.
  if (cron.includes(':')) throw new Error('it has a colon');
  return new Cron(cron, { timezone: timeZone, mode: '5-part' });
}

export function refuseUnlessTiming(timing: Timing, now: Date): void {
  let next: string | null;
  try {
    next = nextRun(timing, now.toISOString());
  } catch (error) {
    throw new RefusedError(
      `${quoted(timing.cron)} is not a cron expression of five fields, such as "0 9 1 * *" (${messageOf(error)}).`,
    );
  }
  if (!next) throw new RefusedError(`${quoted(timing.cron)} names a day that never comes.`);
}

export function nextRun(timing: Timing, after: string): string | null {
  return calendarOf(timing).nextRun(new Date(after))?.toISOString() ?? null;
}

/** The latest run that is due after `doneUntil` and by `now`, and those that it passes over. */
export function dueRun(
  timing: Timing,
  doneUntil: string,
  now: Date,
): { due: string; skipped?: Skipped } | null {
  const calendar = calendarOf(timing);
  const times: string[] = [];
  let time = calendar.nextRun(new Date(doneUntil));

  while (time && time <= now) {
    const count = times.push(time.toISOString());
    const [recent] = count === MOST_COUNTED ? calendar.previousRuns(3, now).slice(-1) : [];
    time = calendar.nextRun(recent && recent > time ? recent : time);
  }

  const due = times.pop();
  if (!due) return null;
  const [first, last] = [times[0], times.at(-1)];
  return first && last ? { due, skipped: { count: times.length, first, last } } : { due };
}

export function spokenTiming(timing: Timing): string {
  const words = calendarOf(timing).describe() ?? timing.cron;
  const plain = words
    .replace(/\.$/, '')
    .replace(/on day \d+$/, '$& of each month')
    .replace(/^At [\d:]+$/, '$& every day');
  return `${plain} (${timing.timeZone})`;
}
