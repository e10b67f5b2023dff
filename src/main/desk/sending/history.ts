import { isCoin } from '../../../shared/assets.ts';
import { grouped, must, own } from '../../../shared/collections.ts';
import type { AccountConfig, Config } from '../../../shared/config.ts';
import { addressOn, requireChain } from '../../../shared/config.ts';
import type { Draft } from '../../../shared/draft.ts';
import { failureIn } from '../../../shared/errors.ts';
import type { Family } from '../../../shared/families/family.ts';
import { batchProblem, type Findings } from '../../../shared/problem.ts';
import type { History } from '../../chains/outbox.ts';
import type { ChainViews } from '../../chains/views.ts';
import { checkpointOf } from '../../journal/queries/transactions.ts';
import { RAILS } from '../../rails/registry.ts';
import { accountAt } from '../../signers/open.ts';
import type { Desk } from '../model/desk.ts';
import { payerOf } from './senders/open.ts';

/** An account's address on one chain. */
type AccountOnChain = { chain: string; chainId: number; account: string };

/**
 * A restored or new journal does not know what its accounts have paid, so it must not pay. This
 * checks every chain from which the same file could have been paid.
 */
export async function checkHistory(
  desk: Desk,
  views: ChainViews,
  drafts: readonly Draft[],
): Promise<Findings & { originOf(draft: Draft): History }> {
  const { config } = desk;
  const findings: Findings = { errors: [], warnings: [] };
  const histories = new Map<string, History>();
  const elsewhere = desk.chains.failFast().views();

  for (const alike of grouped(drafts, ({ plan }) => accountAt(config, plan.account).name)) {
    const origins = familiesThatCanPay(config, alike);
    const presences = accountOnEachChain(config, accountAt(config, alike[0].plan.account)).filter(
      ({ chain }) => origins.has(requireChain(config, chain).kind),
    );

    const checks = presences.map(async (presence) => {
      const { chain } = presence;
      const check = async (through: ChainViews): Promise<void> => {
        const history = await historyAt(desk, through, presence);
        histories.set(`${presence.account} ${chain}`, history);
        const paysCoin = alike.some(({ plan: { from } }) => from.chain === chain && isCoin(from));
        const gap = history.behind ?? (paysCoin && history.coinBehind);
        if (gap) findings.errors.push(batchProblem('journal_behind', gap.message));
      };
      if (alike.some(({ plan }) => plan.from.chain === chain)) return check(views);

      // One chain that is down must not stop all the others, unless nothing at all is known of it.
      const isKnown = (await checkpointOf(desk.journal.db, presence)) !== null;
      const failure = await failureIn(() => check(isKnown ? elsewhere : views));
      if (!failure) return;

      const unchecked = `The account's history on ${chain} could not be checked. ${failure}`;
      if (isKnown) {
        findings.warnings.push(batchProblem('history_unchecked', unchecked));
      } else {
        const next =
          'This journal has never seen it, so fix the node or remove the chain in Settings.';
        findings.errors.push(batchProblem('history_unchecked', `${unchecked} ${next}`));
      }
    });
    await Promise.all(checks);
  }
  return {
    ...findings,
    originOf: ({ plan }) => must(histories.get(`${plan.account} ${plan.from.chain}`)),
  };
}

/** EVM chains, each row's own ends, and any from which a rail that is set up reaches its chain. */
function familiesThatCanPay(config: Config, drafts: readonly Draft[]): Set<Family> {
  const bridges = RAILS.filter(
    ({ name, ends, destinations }) =>
      own(config.rails, name) &&
      drafts.some(
        ({ plan: { to } }) =>
          ends.to === to.family && (destinations?.(config).includes(to.chain) ?? true),
      ),
  );
  return new Set([
    'evm',
    ...drafts.flatMap(({ plan }) => [plan.from.family, plan.to.family]),
    ...bridges.map(({ ends }) => ends.from),
  ]);
}

export function accountOnEachChain(config: Config, account: AccountConfig): AccountOnChain[] {
  return Object.entries(config.chains).flatMap(([chain, { id: chainId, kind }]) => {
    const address = addressOn(account, kind);
    return address ? { chain, chainId, account: address } : [];
  });
}

export async function historyAt(
  desk: Desk,
  views: ChainViews,
  { chain, account }: AccountOnChain,
): Promise<History> {
  return payerOf(desk.config, account).history(desk, views, chain, account);
}
