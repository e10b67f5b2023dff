import { type Rule, type Schedule, spokenSkipped } from '../../../shared/automation.ts';
import { orFailure, RefusedError } from '../../../shared/errors.ts';
import { batchProblem } from '../../../shared/problem.ts';
import { DAY_MS, spokenTime } from '../../../shared/words.ts';
import type { Db } from '../../journal/model/tables.ts';
import { lastDue, lastRuns, textOfRule } from '../../journal/queries/rules.ts';
import type { Desk } from '../model/desk.ts';
import { resolveNames } from '../payouts/import/names.ts';
import { readWithRates } from '../payouts/import/with-rates.ts';
import { digestOfRule, isLate } from './authority.ts';
import { dueRun } from './calendar.ts';
import { isUnchanged, makeRun, refuseIfAny } from './make-run.ts';
import { timingOf } from './rules.ts';

/** Resuming moves `doneUntil` to the clock, which may have been set back behind runs that are made. */
export async function madeUntil(db: Db, id: string, doneUntil: string, now: Date): Promise<string> {
  const made = (await lastDue(db, id, now.toISOString())) ?? '';
  return made > doneUntil ? made : doneUntil;
}

/** Makes the latest run that is due, if there is one, and gives its batch. */
export async function runSchedule(
  desk: Desk,
  rule: Rule<Schedule>,
  doneUntil: string,
): Promise<string | null> {
  const { config, journal } = desk;
  const { id, terms, authors } = rule;
  const now = desk.now();
  if (Date.parse(doneUntil) > now.getTime() + DAY_MS)
    throw new RefusedError(
      `The clock is behind ${spokenTime(doneUntil)}, up to which this schedule has run. If the clock is right now, pause the schedule and resume it.`,
    );

  // First, so that a run which another process makes from here on takes this one's place.
  const [last] = await lastRuns(journal.db, id, 1);
  const next = dueRun(terms, await madeUntil(journal.db, id, doneUntil, now), now);
  if (!next || last?.due === next.due) return null;

  const { due, skipped } = next;
  const timing = timingOf(terms);
  const isOverdue = skipped !== undefined || isLate(due, now);
  const isRetimed = last !== undefined && last.timing !== timing;
  const doubt = isOverdue
    ? 'It is late, so a person decides.'
    : isRetimed && rule.authority
      ? 'It is the first run since the timing changed, so a person decides.'
      : null;
  const notes = [
    isOverdue && `This run was due ${spokenTime(due)}.`,
    skipped && spokenSkipped(skipped),
    isRetimed &&
      `The schedule's timing has changed since its run of ${spokenTime(last.due)}. Check that this one is owed too.`,
  ];

  const made = await orFailure(async () => {
    const file = await readWithRates(desk, await textOfRule(journal.db, id), terms.options);
    refuseIfAny(file.errors);
    const { rows, errors } = await resolveNames(config, desk.chains.views(), file.rows);
    refuseIfAny(errors);

    const day = new Intl.DateTimeFormat('en-CA', { timeZone: terms.timeZone }).format(
      new Date(due),
    );
    const prefix = `${id}/${due.slice(0, 16).replace(/[-:]/g, '')}Z`;
    const batch = await makeRun(desk, {
      rule: id,
      name: `${rule.name}, ${day}`,
      run: { ...next, place: (last?.place ?? 0) + 1, prefix, authors, timing },
      rows,
      options: terms.options,
      warnings: [
        ...file.warnings.filter(({ code }) => code !== 'repeat'),
        ...notes.flatMap((note) => (note ? batchProblem('assumed', note) : [])),
      ],
      sending:
        rule.authority && !doubt ? { digest: digestOfRule(config, terms, rows) } : { why: doubt },
      holds: (db) => isUnchanged(db, rule),
    });
    return { batch: typeof batch === 'string' ? batch : null };
  });
  if ('batch' in made) return made.batch;
  throw new RefusedError(`The run of ${spokenTime(due)} is not made yet. ${made.failure}`);
}
