// What a person does to a schedule or a float.
import { createHash, randomBytes } from 'node:crypto';
import { parseAmount } from '../../../shared/amount.ts';
import { isCoin } from '../../../shared/assets.ts';
import type { Float, Rule, Schedule } from '../../../shared/automation.ts';
import type { PlanOptions } from '../../../shared/batch.ts';
import { defined, grouped, own } from '../../../shared/collections.ts';
import { type Config, evmChain } from '../../../shared/config.ts';
import { foldName } from '../../../shared/contact.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { parseLabel } from '../../../shared/label.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import { properName } from '../../../shared/words.ts';
import type { EventOf } from '../../journal/model/events.ts';
import { encode } from '../../journal/model/json.ts';
import { readRules, requireRule, textOfRule } from '../../journal/queries/rules.ts';
import { catalogOf, pickChain, pickToken } from '../model/catalog.ts';
import { readChoices } from '../model/choices.ts';
import type { Desk } from '../model/desk.ts';
import { actOf } from '../payees/save.ts';
import { readWithRates } from '../payouts/import/with-rates.ts';
import { refuseUnlessTiming } from './calendar.ts';
import { holdingOf } from './level.ts';
import { refuseIfAny } from './make-run.ts';

const LONGEST_NAME = 100;

type ScheduleInput = Pick<Schedule, 'cron' | 'timeZone'> & { name: string; replace: boolean };

/** Amounts are in whole tokens. */
type FloatInput = Record<'account' | 'chain' | 'token' | 'floor' | 'target', string> &
  Partial<Record<'ceiling' | 'from' | 'fromAccount' | 'vault', string | undefined>>;

export async function addSchedule(
  desk: Desk,
  { name, cron, timeZone, replace }: ScheduleInput,
  { options, text, ...source }: { name: string; text: string; options: PlanOptions },
): Promise<string> {
  refuseUnlessTiming({ cron, timeZone }, desk.now());
  if (Object.keys(options.rates ?? {}).length > 0)
    throw new RefusedError(
      'A schedule takes no fixed rate, which would be out of date at its next run. Add a price feed for the currency to a chain.',
    );

  const { rows, errors } = await readWithRates(desk, text, options);
  const unrated = errors.find(({ code }) => code === 'no_rate');
  if (unrated)
    throw new RefusedError(
      `Line ${unrated.line} is an invoice, and a schedule needs a current price feed for it. ${unrated.message.replace(/ To convert it.*/, '')}`,
    );
  refuseIfAny(errors);
  const dated = rows.find(({ payDate }) => payDate);
  if (dated)
    throw new RefusedError(
      `Line ${dated.line} has a pay_date, which only one run could keep. Take that column out: the schedule says when to pay.`,
    );

  const { again: _, editOf: __, rates: ___, ...lasting } = options;
  const digest = createHash('sha256').update(text).digest('hex');
  const terms: Schedule = {
    kind: 'schedule',
    cron,
    timeZone,
    file: { name: source.name, digest, transfers: rows.length },
    options: { ...lasting, account: readChoices(desk.config, options).account.name },
  };
  return saveRule(desk, orRefuse(parseLabel(name, LONGEST_NAME)), terms, { replace, text });
}

/** A schedule's own file, for a change of its timing or of who pays. */
export async function storedFile(
  { journal: { db } }: Desk,
  name: string,
  account: string | undefined,
): Promise<{ name: string; text: string; options: PlanOptions }> {
  for (const { rule } of await readRules(db)) {
    if (rule.terms.kind !== 'schedule' || foldName(rule.name) !== foldName(name)) continue;

    const options = { ...rule.terms.options, ...defined({ account }) };
    return { name: rule.terms.file.name, text: await textOfRule(db, rule.id), options };
  }
  throw new RefusedError(`There is no schedule ${quoted(name)}.`);
}

export function setFloat(desk: Desk, input: FloatInput): Promise<string> {
  const terms = floatOf(desk.config, input);
  const name = `${terms.account} ${terms.token} on ${properName(terms.chain)}`;
  return saveRule(desk, name, terms, { replace: true });
}

function floatOf(config: Config, input: FloatInput): Float {
  const catalog = catalogOf(config);
  const accountOf = (account: string): string => readChoices(config, { account }).account.name;
  const account = accountOf(input.account);
  const chain = orRefuse(pickChain(input.chain, catalog));
  const token = orRefuse(pickToken(input.token, chain, catalog));
  const from = {
    account: accountOf(input.fromAccount ?? account),
    chain: orRefuse(pickChain(input.from ?? chain, catalog)),
  };

  const { asset, address } = holdingOf(config, { account, chain, token });
  if (asset.kind === 'nft') throw new RefusedError(`${token} is a collection, and has no float.`);
  if (isCoin(asset) && from.chain !== chain)
    throw new RefusedError(
      `No rail carries ${token} between chains. Top it up from another account on ${chain}.`,
    );
  if (holdingOf(config, { ...from, token }).address === address && from.chain === chain)
    throw new RefusedError('A float is topped up from another chain or another account. Name one.');

  const { decimals } = asset;
  const amountOf = (text: string): bigint => orRefuse(parseAmount(text, decimals));
  const [floor, target] = [amountOf(input.floor), amountOf(input.target)];
  const ceiling = input.ceiling === undefined ? null : amountOf(input.ceiling);
  if (floor > target) throw new RefusedError('The target must not be below the floor.');
  // A sweep's fee leaves a little less than the target, which must not call for a top-up.
  if (ceiling !== null && (ceiling < target || floor === target))
    throw new RefusedError(
      'With a ceiling, the target must be above the floor, and not above the ceiling.',
    );

  const { vault = null } = input;
  if (vault !== null) {
    const kind = own(evmChain(config, chain)?.markets ?? {}, vault)?.kind;
    if (kind !== 'erc4626' && kind !== 'aave-v3')
      throw new RefusedError(`${quoted(vault)} is not a vault or a lending market on ${chain}.`);
    if (ceiling === null || isCoin(asset))
      throw new RefusedError('A vault takes what a token has above a ceiling. Give both.');
  }
  return { kind: 'float', account, chain, token, decimals, floor, target, ceiling, from, vault };
}

function saveRule(
  desk: Desk,
  name: string,
  terms: Rule['terms'],
  { replace, text }: { replace: boolean; text?: string },
): Promise<string> {
  return desk.journal.transact(async ({ db, record }) => {
    const rules = (await readRules(db)).map(({ rule }) => rule);
    const before = rules.find(
      (each) => each.terms.kind === terms.kind && foldName(each.name) === foldName(name),
    );
    if (before && encode(before.terms) === encode(terms)) return before.id;
    if (before && !replace)
      throw new RefusedError(
        `There is a schedule ${quoted(before.name)}. Replace it, or take another name.`,
      );

    const rival = rules.find((each) => feeds(each.terms, terms) && feeds(terms, each.terms));
    if (rival)
      throw new RefusedError(
        `The float ${quoted(rival.name)} is topped up from this one, so the two would pass money back and forth.`,
      );

    const authors = grouped([...(before?.authors ?? []), actOf(desk)], ({ user, by }) => user + by);
    const after: Rule = {
      id: before?.id ?? `${terms.kind[0]}_${randomBytes(5).toString('hex')}`,
      name,
      terms,
      authors: authors.map(([first]) => first),
      paused: before?.paused ?? false,
      authority: null,
    };
    // With the same timing, a run that the old file could not make is still owed.
    const isRetimed = !before || timingOf(before.terms) !== timingOf(terms);
    const doneUntil = isRetimed ? desk.now().toISOString() : undefined;
    const change = changeOf(before ? 'changed' : 'added', before ?? null, after);
    await record([{ ...change, ...defined({ text, doneUntil }) }]);
    return after.id;
  });
}

function feeds(source: Rule['terms'], float: Rule['terms']): boolean {
  if (source.kind !== 'float' || float.kind !== 'float') return false;
  const { from, token } = float;
  return source.token === token && source.account === from.account && source.chain === from.chain;
}

export function timingOf(terms: Rule['terms']): string {
  return terms.kind === 'schedule' ? `${terms.cron} ${terms.timeZone}` : '';
}

/** Runs that fall due during a pause are not made afterwards. */
export function setPaused({ journal, now }: Desk, id: string, paused: boolean): Promise<void> {
  return journal.transact(async ({ db, record }) => {
    const rule = await requireRule(db, id);
    if (rule.paused === paused) return;

    const change = changeOf(paused ? 'paused' : 'resumed', rule, { ...rule, paused });
    await record([{ ...change, doneUntil: now().toISOString() }]);
  });
}

export function removeRule({ journal }: Desk, id: string): Promise<void> {
  return journal.transact(async ({ db, record }) =>
    record([changeOf('removed', await requireRule(db, id), null)]),
  );
}

export function changeOf(
  verb: string,
  ...[before, after]: [Rule | null, Rule] | [Rule, null]
): EventOf<'rule_changed'> {
  const { id, terms } = after === null ? before : after;
  return { kind: 'rule_changed', rule: id, act: `${verb} a ${terms.kind}`, before, after };
}
