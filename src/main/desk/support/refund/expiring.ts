// Refunds on Tron and Solana, whose rails simulate each one and whose outboxes price them.
import { type Group, must, zip } from '../../../../shared/collections.ts';
import { shortfallOf } from '../../../../shared/funds.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { railOf } from '../../../rails/registry.ts';
import { accountAt, findAccount } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import type { ExpiringClaim, Simulated } from './claims.ts';

/** The claims of one caller on one chain. */
export async function simulateExpiring(
  desk: Desk,
  views: ChainViews,
  claims: Group<ExpiringClaim>,
): Promise<Simulated> {
  const [{ caller, asset }] = claims;
  const { chain, adapter } = await views.open(asset);
  const isLedger = accountAt(desk.config, caller).signer.kind === 'ledger';
  const results = await Promise.all(
    claims.map(async ({ transfer }) => {
      const { refundFunding, tooLongForLedger } = railOf(transfer.plan);
      return isLedger && tooLongForLedger
        ? { error: 'its call is too long for a Ledger to sign, so another account must send it' }
        : must(refundFunding)(chain, transfer, caller);
    }),
  );

  const refusals: Simulated['refusals'] = [];
  const ready = zip(claims, results).flatMap(([claim, result]) => {
    // Eco's Portal refunds an empty vault without complaint.
    if ('value' in result && result.value.payment.amount > 0n)
      return { claim, funding: result.value };

    const why = 'error' in result ? result.error : 'nothing would come back';
    refusals.push({ transfer: claim.transfer.id, reason: `The refund would fail: ${why}.` });
    return [];
  });

  const nothing = { refunds: [], refusals, gas: [], passed: [], payloads: [] };
  if (ready.length === 0) return nothing;

  const { prepareRefunds } = await adapter.loadOutbox();
  const fundings = ready.map(({ funding }) => funding);
  const { gas, errors, payload } = await must(prepareRefunds)(desk, chain, caller, fundings);

  const [problem] = [...errors, ...shortfallOf(gas, gas.balance)];
  if (problem) {
    for (const { transfer } of fundings) refusals.push({ transfer, reason: problem.message });
    return nothing;
  }

  const refunds = ready.map(({ claim, funding: { transfer, payment } }) => ({
    transfer,
    chain: chain.name,
    to: payment.to,
    caller,
    foreign: !findAccount(desk.config, payment.to),
    token: claim.asset.token,
    decimals: claim.asset.decimals,
    amount: payment.amount,
    simulated: true,
  }));
  return {
    refunds,
    refusals,
    gas: [gas],
    passed: ready.map(({ claim }) => claim),
    payloads: [payload],
  };
}
