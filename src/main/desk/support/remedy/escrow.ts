// The remedies that are a call to the contracts in which a transfer's money waits.

import type { Address } from 'viem';
import { sameHex } from '../../../../shared/address.ts';
import { formatMoney } from '../../../../shared/amount.ts';
import { must } from '../../../../shared/collections.ts';
import { describeDismissal } from '../../../../shared/dismissal.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Family } from '../../../../shared/families/family.ts';
import type { RemedyRequest } from '../../../../shared/remedy.ts';
import type { Asset, BalanceChange, EvmPlan } from '../../../../shared/transfer.ts';
import { isOurs } from '../../../../shared/transfer-state.ts';
import { listed } from '../../../../shared/words.ts';
import { withApprovals } from '../../../chains/evm/outbox/approvals.ts';
import { readFunds } from '../../../chains/evm/outbox/costs.ts';
import { gasLimitFor, readQueue } from '../../../chains/evm/outbox/sign.ts';
import {
  runSimulation,
  type SimulationCall,
  spendingCall,
  type Watch,
} from '../../../chains/evm/simulate.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import { changedSince } from '../../../journal/queries/revisions.ts';
import type { Remedies, RemedyCall } from '../../../rails/kit/remedies.ts';
import { railOf } from '../../../rails/registry.ts';
import { findAccount, refuseUnlessSignable } from '../../../signers/open.ts';
import { beneficiariesOf } from '../../controls/screening/screen.ts';
import type { Desk } from '../../model/desk.ts';
import { unconfirmedRefunds } from '../../tracking/proofs/confirm.ts';
import { type Case, money } from '../diagnose/case.ts';
import { gapOf } from '../diagnose/remedies.ts';
import { callerFor } from '../refund/caller.ts';
import { onItsWayBack } from '../refund/refund.ts';
import { cautionsOn, draftsOf, refuseUnlessAllowed } from './payment.ts';
import type { Proposal } from './proposal.ts';
import { orRefuse, prepareTransactions, type RemedyTransactions } from './transactions.ts';

export type Situation = {
  desk: Desk;
  /** The origin. */
  chain: Snapshot;
  transfer: Transfer & { plan: EvmPlan };
  facts: Case;
  request: RemedyRequest;
};

export async function refundTo(situation: Situation): Promise<Proposal> {
  const { desk, chain, transfer, facts, request } = situation;
  const { id, plan, standing } = transfer;
  const { to } = request;
  if (!to) throw new RefusedError('Say which address the refund goes to.');
  if (to === plan.account)
    throw new RefusedError(`${to} is its sender, so a plain refund does this.`);
  if (to === plan.recipient && transfer.successor)
    throw new RefusedError(
      `Transfer ${transfer.successor} has taken over this payment, so its recipient would be paid twice.`,
    );
  if (to === plan.recipient && transfer.dismissal)
    throw new RefusedError(
      `This would pay its recipient. ${describeDismissal(transfer.dismissal)} If it is still owed, overrule that and resend it.`,
    );
  if (
    BigInt(to) === 0n ||
    to === facts.escrow?.address ||
    Object.values(chain.config.tokens).some(({ address }) => address === to)
  )
    throw new RefusedError(
      `${to} is the zero address, a token or its own escrow, where the money would be lost.`,
    );
  refuseUnlessSignable(desk.config, [plan.account]);

  const unconfirmed = (await unconfirmedRefunds(desk, [transfer])).get(id);
  if (unconfirmed) throw new RefusedError(unconfirmed);

  const call = remediesOf(situation).refundTo(plan, to);
  const seen = await simulate(
    situation,
    simulationCallOf(plan.account, call, { holder: to, token: plan.from.address }),
  );
  const amount = seen.change?.delta ?? must(standing.reclaim).amount;
  if (amount <= 0n) throw new RefusedError(`Nothing would reach ${to}.`);

  // The refund is a plain payment on the origin, whatever the transfer was to do on arrival.
  const drafts = draftsOf(
    { ...transfer, plan: { ...plan, found: {} } },
    { account: plan.account, to: plan.from, spend: amount },
    [to],
  );
  await refuseUnlessAllowed(desk, desk.journal.db, drafts);

  const transactions = await prepareTransactions(desk, chain, plan.account, [
    {
      ...call,
      gas: gasLimitFor(chain, seen.gas),
      purpose: 'refund',
      sendBy: null,
      transfers: [id],
    },
  ]);
  return {
    ...transactions,
    summary: `${money(facts, amount)} is refunded to ${to} on ${chain.name}, and not to its sender, ${plan.account}.${to === plan.recipient ? ' That is its recipient, so this pays it.' : ''}`,
    simulated: seen.change !== undefined,
    warnings: await cautionsOn(desk, drafts),
    payment: { asset: withoutFamily(plan.from), amount, to },
    pays: () => [to],
    async sign() {
      const { events, transaction } = await transactions.sign();
      events.push({
        kind: 'transfer_reclaimed',
        transfer: id,
        transaction,
        standing: onItsWayBack(standing),
      });
      return { events, transaction };
    },
    async isCurrent(db) {
      await refuseUnlessAllowed(desk, db, drafts);
      return (
        (await changedSince(db, 'transfers', [transfer])).size === 0 && transactions.isCurrent(db)
      );
    },
  };
}

export async function topUp(situation: Situation): Promise<Proposal> {
  const { desk, chain, transfer, facts, request } = situation;
  const { plan } = transfer;
  const { db } = desk.journal;
  const account = orRefuse(callerFor(desk.config, plan.account, request.account));
  const gap = gapOf(facts);

  // If it is not delivered, its sender gets all of its escrow, this top-up included.
  const drafts = draftsOf(transfer, { account, to: plan.to, spend: gap }, [
    plan.recipient,
    plan.account,
  ]);
  await refuseUnlessAllowed(desk, db, drafts);

  const queue = await readQueue(db, chain, account);
  const [shortfall] = (await readFunds(db, queue, drafts.slice(0, 1))).errors;
  if (shortfall) throw new RefusedError(shortfall.message);

  const spending = {
    ...remediesOf(situation).topUp(plan),
    token: plan.from.address,
    amount: gap,
    transfers: [],
  };
  const { gas, change } = await simulate(situation, spendingCall(account, spending));
  if (change && change.delta !== -gap)
    throw new RefusedError(
      `It would take ${money(facts, -change.delta)}, and not the ${money(facts, gap)} that its escrow lacks.`,
    );

  const transactions = await prepareTransactions(
    desk,
    chain,
    account,
    await withApprovals(queue, [{ ...spending, gas }]),
  );
  return {
    ...transactions,
    summary: `${account} pays ${money(facts, gap)} into its escrow on ${chain.name}, so that ${plan.recipient} can be paid.`,
    simulated: change !== undefined,
    warnings: [...giftWarnings(situation), ...(await cautionsOn(desk, drafts))],
    payment: { asset: withoutFamily(plan.from), amount: gap, to: plan.recipient },
    pays: (lists) => beneficiariesOf(lists, plan),
    async isCurrent(inside) {
      await refuseUnlessAllowed(desk, inside, drafts);
      return transactions.isCurrent(inside);
    },
  };
}

function giftWarnings({ desk, transfer: { plan, standing } }: Situation): string[] {
  if (isOurs(standing)) return [];
  return [
    findAccount(desk.config, plan.account)
      ? `It names ${plan.account} as its sender, but somebody else published it. That account never ordered this payment.`
      : `This money does not come back. If nobody delivers the transfer, all of its escrow is refunded to ${plan.account}, who is no account of this desk.`,
  ];
}

export async function recoverToken(situation: Situation): Promise<Proposal> {
  const {
    chain,
    transfer: { plan },
    facts: { strays = [] },
    request: { token },
  } = situation;
  const meant = strays.filter(
    (each) =>
      !token || each.token.toLowerCase() === token.toLowerCase() || sameHex(each.address, token),
  );
  const [stray] = meant;
  if (!stray || meant.length > 1)
    throw new RefusedError(
      `Its escrow holds ${listed(strays.map(formatMoney))}. Say which token to recover.`,
    );

  const address = stray.address as Address;
  const call = remediesOf(situation).recoverToken(plan, address);
  const { change, ...transactions } = await byAnybody(situation, call, {
    holder: plan.account,
    token: address,
  });

  const amount = change?.delta ?? stray.amount;
  if (amount <= 0n) throw new RefusedError('Nothing would be recovered.');
  return {
    ...transactions,
    summary: `${formatMoney({ ...stray, amount })} goes from its escrow to its sender, ${plan.account}, on ${chain.name}.`,
    pays: () => [plan.account],
  };
}

export async function release(situation: Situation): Promise<Proposal> {
  const {
    chain,
    transfer: { plan },
    facts,
  } = situation;
  const watch = { holder: must(facts.escrow).address as Address, token: plan.from.address };
  const { change, ...transactions } = await byAnybody(
    situation,
    remediesOf(situation).release(plan),
    watch,
  );

  const amount = change ? -change.delta : plan.spend;
  if (amount <= 0n) throw new RefusedError('Nothing would be released.');
  return {
    ...transactions,
    summary: `${money(facts, amount)} goes from its escrow on ${chain.name} to the solver that delivered it.`,
  };
}

export async function challenge(situation: Situation): Promise<Proposal> {
  const {
    transfer: { plan },
    facts,
  } = situation;
  const { proof, ...call } = remediesOf(situation).challenge(plan);
  const { change, ...transactions } = await byAnybody(situation, call, {
    holder: call.to,
    token: call.to,
    read: proof,
  });

  if (change && change.after !== 0n) throw new RefusedError('The prover would keep the proof.');
  return {
    ...transactions,
    summary: `The prover ${call.to} drops the proof from chain ${facts.proof?.forChain}. No money moves.`,
  };
}

function remediesOf({ transfer }: Situation): Remedies<unknown, Family, Family> {
  return must(railOf(transfer.plan).remedies);
}

type Watched = Omit<Watch, 'expected'>;

/**
 * Prepares a permissionless call, which has the same effect whoever makes it, and costs only gas.
 */
async function byAnybody(
  situation: Situation,
  call: RemedyCall,
  watch: Watched,
): Promise<
  RemedyTransactions & Pick<Proposal, 'simulated' | 'warnings'> & { change?: BalanceChange }
> {
  const { desk, chain, transfer, request } = situation;
  const caller = orRefuse(callerFor(desk.config, transfer.plan.account, request.account));
  const { gas, change } = await simulate(situation, simulationCallOf(caller, call, watch));

  const transactions = await prepareTransactions(desk, chain, caller, [
    { ...call, gas: gasLimitFor(chain, gas), purpose: 'remedy', sendBy: null, transfers: [] },
  ]);
  return { ...transactions, change, simulated: change !== undefined, warnings: [] };
}

function simulationCallOf(from: Address, call: RemedyCall, watch: Watched): SimulationCall {
  return {
    from,
    storage: [],
    setup: [],
    call,
    gas: call.gas,
    watch: [{ ...watch, expected: null }],
  };
}

/** `change` is absent if the node cannot simulate. */
async function simulate(
  { chain, transfer }: Situation,
  simulationCall: SimulationCall,
): Promise<{ gas: bigint; change?: BalanceChange }> {
  const result = must(
    (await runSimulation(chain, [simulationCall], railOf(transfer.plan).reverts))[0],
  );

  if (result.state === 'reverted') throw new RefusedError(`It would fail: ${result.reason}.`);
  return result.state === 'passed'
    ? { gas: result.gas, change: result.changes[0] }
    : { gas: simulationCall.gas };
}

/** A remedy's payment is hashed into its digest, which must be the same in every release. */
function withoutFamily({ family: _, ...asset }: Asset): Omit<Asset, 'family'> {
  return asset;
}
