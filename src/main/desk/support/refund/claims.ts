import type { Address } from 'viem';
import { must } from '../../../../shared/collections.ts';
import { orFailure } from '../../../../shared/errors.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { Asset, EvmPlan } from '../../../../shared/transfer.ts';
import type { RefundPreview } from '../../../../shared/views.ts';
import type { Call } from '../../../chains/evm/call.ts';
import { transfer as pay } from '../../../chains/evm/erc20.ts';
import type { Payload } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import type { Transfer } from '../../../journal/model/records.ts';
import type { Recovery } from '../../../rails/kit/capabilities.ts';
import { railOf } from '../../../rails/registry.ts';
import { openSigner, whyCannotSign } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { openRail } from '../../model/rail-context.ts';
import { callerFor } from './caller.ts';

export type Claim = EvmClaim | ExpiringClaim;

/** `passed` are the claims behind `refunds`. Only those that lack no signature may be sent. */
export type Simulated = Omit<RefundPreview, 'troubles'> & { passed: Claim[]; payloads: Payload[] };

/** A refund on Tron or Solana, which its rail builds as it is simulated. */
export type ExpiringClaim = { transfer: Transfer; caller: string; asset: Asset; unsigned: null };

/** The call that brings one transfer's money back to its account. */
export type EvmClaim = {
  transfer: Transfer;
  account: Address;
  /** Who signs the transaction, and pays its gas. */
  caller: Address;
  asset: Asset<'evm'>;
  amount: bigint;
  gas: bigint;
  call: Call;
  /**
   * A message that must be signed first. Until then, `call` is only the holder's payment, for
   * simulation.
   */
  unsigned: Recovery | null;
  /** Messages that the account signs for it, besides the transaction. */
  messages: number;
};

/**
 * Builds the claim of a transfer that is refundable now, and signs nothing. `named` pays the gas.
 */
export async function claimOf(
  desk: Desk,
  views: ChainViews,
  transfer: Transfer,
  named: string | undefined,
): Promise<Parsed<Claim>> {
  const { plan, standing } = transfer;
  const { account, from, to } = plan as EvmPlan;
  const { amount, end = 'origin' } = must(standing.reclaim);
  const { refund, refundFunding, recover } = railOf(plan);

  if (refundFunding) {
    const caller = callerFor(desk.config, account, named, plan.from.family);
    if ('error' in caller) return caller;
    return { value: { transfer, caller: caller.value, asset: plan.from, unsigned: null } };
  }

  const keyless = recover && whyCannotSign(desk.config, account);
  if (keyless) return { error: `Only its sender can sign for its refund. ${keyless}` };
  const caller = callerFor(desk.config, account, named);
  if ('error' in caller) return caller;

  const claim = { transfer, account, caller: caller.value, asset: end === 'origin' ? from : to };
  if (!recover) {
    const { gas, ...call } = must(refund)(plan);
    return { value: { ...claim, amount, gas, call, unsigned: null, messages: 0 } };
  }

  const recovery = await orError(async () =>
    recover((await openRail(desk, views, [transfer])).context, plan, end),
  );
  if ('error' in recovery) return recovery;

  const unsigned = recovery.value;
  const call = pay(claim.asset.address, account, unsigned.amount);
  return {
    value: { ...claim, amount: unsigned.amount, gas: unsigned.gas, call, unsigned, messages: 1 },
  };
}

/**
 * Has the account sign the message that a claim needs. The signature goes to the rail's service
 * before the journal has it, which is safe since it can only bring the money back.
 */
export async function authorise(desk: Desk, claim: Claim): Promise<Parsed<Claim>> {
  if (!claim.unsigned) return { value: claim };

  const { unsigned, account } = claim;
  const signature = await (await openSigner(desk, account)).signTypedData(unsigned.typedData);
  const call = await orError(() => unsigned.complete(signature));
  return 'error' in call ? call : { value: { ...claim, call: call.value, unsigned: null } };
}

/** A service that is down holds up no other refund. */
async function orError<T>(work: () => Promise<Parsed<T>>): Promise<Parsed<T>> {
  const result = await orFailure(work);
  return 'failure' in result ? { error: result.failure } : result;
}
