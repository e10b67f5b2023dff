// The job of a pass that makes each rule's runs, and sends those that an authority covers.
import type { Rule } from '../../../shared/automation.ts';
import { messageOf } from '../../../shared/errors.ts';
import { gistOf } from '../../../shared/words.ts';
import type { Principal } from '../../access/principal.ts';
import { findRule, pendingRuns, readRules, type StoredRule } from '../../journal/queries/rules.ts';
import type { Desk } from '../model/desk.ts';
import { runFloat } from './floats.ts';
import { runSchedule } from './schedules.ts';
import { sendRun } from './send.ts';

const RULE: Principal = { id: 'rule', kind: 'rule', name: 'rule', roles: ['operator'] };

/** Between two reads of a float, or two tries of a run. A live provider counts every request. */
const REST_MS = { live: 60_000, practice: 3_000 };

export async function runRules(caller: Desk): Promise<{ made: string[]; failures: string[] }> {
  const desk = { ...caller, principal: RULE, journal: caller.journal.as(RULE.name) };
  const made: string[] = [];
  const failures: string[] = [];

  for (const stored of await readRules(desk.journal.db)) {
    const { rule, trouble } = stored;
    const asksChains = rule.terms.kind === 'float' || trouble !== null;
    if (rule.paused || (asksChains && isResting(caller, rule))) continue;

    let message: string | null = null;
    try {
      const batch = await evaluate(desk, stored);
      if (batch) made.push(batch);
    } catch (error) {
      // Whatever is wrong with one rule must not keep the pass from signing other batches.
      message = messageOf(error);
      failures.push(`${rule.name}: ${message}`);
    }
    await noteTrouble(desk, rule.id, message);
  }

  for (const { rule, run } of await pendingRuns(desk.journal.db))
    await sendRun(desk, rule, run).catch((error) => failures.push(messageOf(error)));
  return { made, failures };
}

function evaluate(desk: Desk, { rule, doneUntil }: StoredRule): Promise<string | null> {
  const { terms } = rule;
  return terms.kind === 'float'
    ? runFloat(desk, { ...rule, terms })
    : runSchedule(desk, { ...rule, terms }, doneUntil);
}

function isResting({ config, memory, principal }: Desk, { id }: Rule): boolean {
  const isPractice = config.network === 'practice';
  if (isPractice && principal.kind !== 'worker') return false;

  const since = Date.now() - (memory.automaticTries.get(id) ?? 0);
  if (Math.abs(since) < REST_MS[isPractice ? 'practice' : 'live']) return true;
  memory.automaticTries.set(id, Date.now());
  return false;
}

async function noteTrouble({ journal }: Desk, rule: string, message: string | null): Promise<void> {
  const stored = await findRule(journal.db, rule);
  // A later run that fails in the same way is news, though only its numbers differ.
  const keyOf = (text = ''): string =>
    `${text.split('. ')[0]?.match(/^The run.*/)} ${gistOf(text)}`;
  if (stored && keyOf(stored.trouble?.message) !== keyOf(message ?? undefined))
    await journal.record([{ kind: 'rule_troubled', rule, message }]);
}
