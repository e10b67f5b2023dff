import { type Band, type RuleView, spokenFloat } from '../../../shared/automation.ts';
import { orFailure } from '../../../shared/errors.ts';
import { counted } from '../../../shared/words.ts';
import { lastRuns, readRules, type StoredRule, usedUnder } from '../../journal/queries/rules.ts';
import type { Desk } from '../model/desk.ts';
import { actOf } from '../payees/save.ts';
import { viewBatch } from '../views/views.ts';
import { isOwnApproval, whyLapsed } from './authority.ts';
import { nextRun, spokenTiming } from './calendar.ts';
import { readLevel } from './level.ts';
import { madeUntil } from './schedules.ts';

const RUNS_SHOWN = 5;

export async function viewRules(desk: Desk): Promise<RuleView[]> {
  return Promise.all((await readRules(desk.journal.db)).map((each) => viewRule(desk, each)));
}

async function viewRule(desk: Desk, { rule, doneUntil, trouble }: StoredRule): Promise<RuleView> {
  const { db } = desk.journal;
  const { id, terms, authority, paused } = rule;
  const runs = (await lastRuns(db, id, RUNS_SHOWN)).map(async (run) => ({
    ...run,
    batch: await viewBatch(db, run.batch),
  }));

  return {
    ...rule,
    runs: await Promise.all(runs),
    trouble,
    isOwn: isOwnApproval(actOf(desk), rule, await desk.members(db)),
    summary:
      terms.kind === 'float'
        ? spokenFloat(terms)
        : `${spokenTiming(terms)}: ${counted(terms.file.transfers, 'transfer')} from ${terms.file.name}, paid by ${terms.options.account}.`,
    nextRun:
      terms.kind === 'float' || paused
        ? null
        : nextRun(terms, await madeUntil(db, id, doneUntil, desk.now())),
    authority: authority && {
      ...authority,
      used: await usedUnder(db, id, authority.id),
      lapsed: await whyLapsed(desk, db, rule, authority),
    },
  };
}

/** A chain that gives no answer holds up no other. */
export async function readBands(desk: Desk): Promise<Band[]> {
  const floats = (await readRules(desk.journal.db)).flatMap(
    ({ rule: { id, name, terms, paused } }) =>
      terms.kind === 'float' ? { id, name, terms, paused } : [],
  );

  return Promise.all(
    floats.map(async (float) => {
      const level = await orFailure(() => readLevel(desk, float.terms));
      if ('failure' in level) return { ...float, trouble: level.failure };

      const { moves: _, ...figures } = level;
      return { ...float, ...figures };
    }),
  );
}
