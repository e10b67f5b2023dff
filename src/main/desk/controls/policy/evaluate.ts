import { grouped } from '../../../../shared/collections.ts';
import { addressesOf, type Config, chainsOf } from '../../../../shared/config.ts';
import type { Draft } from '../../../../shared/draft.ts';
import { NATIVE_SOL } from '../../../../shared/families/solana.ts';
import { awaitedBy } from '../../../../shared/payee.ts';
import { batchProblem, type Findings } from '../../../../shared/problem.ts';
import type { Screening } from '../../../../shared/screening/lists.ts';
import { DAY_MS } from '../../../../shared/words.ts';
import { addressOfOwn } from '../../../chains/evm/own-contracts.ts';
import type { Usage } from '../../../journal/model/records.ts';
import type { Db } from '../../../journal/model/tables.ts';
import { readPayees } from '../../../journal/queries/contacts.ts';
import { maxSpendsSince, readUsages } from '../../../journal/queries/policy.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import type { OtherAddresses } from '../../model/recipients.ts';
import { listedAmong, openLists, type Screener } from '../screening/screen.ts';
import { evaluateCalls } from './calls.ts';
import { dailyExcesses, limitViolations } from './limits.ts';
import { newAddressViolations } from './new-addresses.ts';
import { payeeViolations, routeViolations } from './parties.ts';

/** `usages` has what each draft's signature would use up, by the draft's id. */
export type PolicyResult = Findings & { usages: Map<string, Usage[]>; screening: Screening };

type Options = { again?: boolean; liftable?: boolean; otherAddresses?: OtherAddresses };

/**
 * Checks unsigned drafts against the screening lists and their accounts' policies. It makes no
 * network call, so it can run under the write lock that journals their signatures, where no other
 * process can spend the same limit.
 *
 * With `again`, the drafts were signed before, and are not counted a second time. With
 * `liftable`, exceeding a daily limit is a warning where the policy lets approvers lift it, and the
 * caller must see to their approval.
 */
export async function evaluatePolicy(
  desk: Screener & Pick<Desk, 'now'>,
  db: Db,
  drafts: readonly Draft[],
  { again = false, liftable = false, otherAddresses }: Options = {},
): Promise<PolicyResult> {
  const { config, now } = desk;
  const lists = await openLists(desk, db);
  const hits = listedAmong(lists, drafts, otherAddresses);
  const screening: Screening = { ...lists.screening, ...(hits.length > 0 && { state: 'listed' }) };
  const evaluated: PolicyResult = { errors: hits, warnings: [], usages: new Map(), screening };

  for (const own of grouped(drafts, ({ plan }) => accountAt(config, plan.account).name)) {
    const account = accountAt(config, own[0].plan.account);
    const { policy } = account;
    if (!policy) continue;

    if (policy.requireScreening && screening.reason) {
      const message = `${screening.reason} The account signs only with a current list. (policy.requireScreening)`;
      evaluated.errors.push(batchProblem('policy', message));
    }

    const addresses = addressesOf(account);
    const book = await readPayees(db);
    const known = new Set([
      ...addresses,
      ...book.flatMap((payee) => payee.addresses.map(({ address }) => address)),
    ]);
    // A call that names an address may pay it, on any chain and with no memo.
    const cleared = (): string[] =>
      book.flatMap((payee) =>
        payee.addresses.flatMap((each) =>
          awaitedBy(policy.newAddresses ?? {}, each, now()) ? [] : each.address,
        ),
      );
    // An unchanged permission has already counted a signed call, and an edited one starts from
    // zero.
    const used = again ? new Map<string, bigint>() : await readUsages(db, addresses[0]);
    // A call can pay anybody, so restricting recipients must also restrict calls.
    const sessions = policy.calls ?? (policy.recipients === 'address-book' ? [] : null);
    const nameable =
      policy.recipients === 'address-book'
        ? new Set(
            [...addresses, ...cleared(), ...contractsIn(config)].map((each) => each.toLowerCase()),
          )
        : null;

    const aliases = await aliasesOf(policy.blocked, own);

    for (const draft of own) {
      const calls = sessions
        ? evaluateCalls({ sessions, used, now: now(), nameable }, draft)
        : { errors: [], usages: [] };
      evaluated.errors.push(
        ...routeViolations(policy, draft),
        ...payeeViolations(policy, known, aliases, draft),
        ...calls.errors,
      );
      evaluated.usages.set(draft.id, calls.usages);
    }

    if (policy.newAddresses) {
      const setting = { own: addresses, now: now() };
      evaluated.errors = evaluated.errors.concat(
        newAddressViolations(policy.newAddresses, book, own, setting),
      );
    }

    if (policy.limits) {
      const since = new Date(now().getTime() - DAY_MS).toISOString();
      const signed = await maxSpendsSince(db, addresses, since);
      for (const { id } of own) signed.delete(id);

      const lifts = liftable && policy.approvals?.overDailyLimit;
      const firm = lifts ? policy.limits.map(({ perDay: _, ...rest }) => rest) : policy.limits;

      // Rows with a later pay date count toward that day, and are checked again on it.
      const today = now().toISOString();
      const dayOf = ({ row: { payDate } }: Draft): string =>
        payDate && payDate.from > today ? payDate.day : '';

      for (const together of grouped(own, dayOf)) {
        const lately = dayOf(together[0]) ? [] : [...signed.values()];
        evaluated.errors = evaluated.errors.concat(limitViolations(firm, lately, together));
        if (lifts) evaluated.warnings.push(...dailyExcesses(policy.limits, lately, together));
      }
    }
  }
  return evaluated;
}

async function aliasesOf(blocked: readonly string[], drafts: readonly Draft[]): Promise<string[]> {
  const plans = drafts.flatMap(({ plan }) =>
    plan.to.family === 'solana' && plan.to.address !== NATIVE_SOL ? plan : [],
  );
  if (blocked.length === 0 || plans.length === 0) return [];
  return (await import('./solana-aliases.ts')).blockedByAlias(blocked, plans);
}

/**
 * The contracts that a call may name without paying them: tokens, markets and the action runner.
 */
function contractsIn(config: Config): string[] {
  const listings = Object.values(chainsOf(config, 'evm')).flatMap(({ tokens, markets }) => [
    ...Object.values(tokens),
    ...Object.values(markets),
  ]);
  return [addressOfOwn('ActionRunner'), ...listings.map(({ address }) => address)];
}
