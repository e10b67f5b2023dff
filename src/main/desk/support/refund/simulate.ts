import type { Address } from 'viem';
import type { GasCost } from '../../../../shared/batch.ts';
import { type Group, grouped, must, zip } from '../../../../shared/collections.ts';
import { shortfallOf } from '../../../../shared/funds.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import { REMEDY_WORDS } from '../../../../shared/remedy.ts';
import { isOurs } from '../../../../shared/transfer-state.ts';
import { gasCostOf } from '../../../chains/evm/outbox/costs.ts';
import { evmPayload } from '../../../chains/evm/outbox/payload.ts';
import { gasLimitFor, readQueue, type Unsigned } from '../../../chains/evm/outbox/sign.ts';
import { TOKEN_BLOCKS } from '../../../chains/evm/revert.ts';
import { runSimulation, type SimulationCall } from '../../../chains/evm/simulate.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import type { Payload } from '../../../chains/outbox.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { RAILS, railOf } from '../../../rails/registry.ts';
import { accountAt, findAccount } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { refundsForSafe } from '../../sending/senders/safe/refunds.ts';
import { bundled } from './bundle.ts';
import type { Claim, EvmClaim, ExpiringClaim, Simulated } from './claims.ts';
import { simulateExpiring } from './expiring.ts';

/** Simulates the claims, and packs those that pass, by caller and chain. */
export async function simulateRefunds(
  desk: Desk,
  views: ChainViews,
  claims: readonly Claim[],
): Promise<Simulated> {
  const senders = grouped(claims, ({ caller, asset }) => `${caller} ${asset.chainId}`);
  const parts = await Promise.all(
    senders.map((own) =>
      'call' in own[0]
        ? simulateOnEvm(desk, views, own as Group<EvmClaim>)
        : simulateExpiring(desk, views, own as Group<ExpiringClaim>),
    ),
  );

  return {
    refunds: parts.flatMap(({ refunds }) => refunds),
    refusals: parts.flatMap(({ refusals }) => refusals),
    gas: parts.flatMap(({ gas }) => gas),
    passed: parts.flatMap(({ passed }) => passed),
    payloads: parts.flatMap(({ payloads }) => payloads),
  };
}

async function simulateOnEvm(
  desk: Desk,
  views: ChainViews,
  claims: Group<EvmClaim>,
): Promise<Simulated> {
  const { caller, asset } = claims[0];
  const chain = await views(asset);

  const calls = claims.map(simulationCallOf);
  const outcomes = await runSimulation(
    chain,
    calls,
    RAILS.flatMap(({ reverts = [] }) => reverts),
  );

  const refunds: Simulated['refunds'] = [];
  const refusals: Simulated['refusals'] = [];
  const passed: EvmClaim[] = [];
  const alone: Unsigned[] = [];
  const together: Unsigned[] = [];

  for (const [claim, result] of zip(claims, outcomes)) {
    const { id } = claim.transfer;
    const simulated = result.state === 'passed';
    const amount = simulated ? must(result.changes[0]).delta : claim.amount;

    // Eco's Portal refunds an empty vault without complaint.
    if (result.state === 'reverted' || amount <= 0n) {
      const why = result.state === 'reverted' ? result.reason : 'nothing would come back';
      refusals.push({
        transfer: id,
        reason: `The refund would fail: ${why}.${wayOut(claim, why)}`,
      });
      continue;
    }

    const { token, decimals } = claim.asset;
    refunds.push({
      transfer: id,
      chain: chain.name,
      to: claim.account,
      caller,
      foreign: !findAccount(desk.config, claim.account),
      token,
      decimals,
      amount,
      simulated,
    });

    const gas = gasLimitFor(chain, simulated && !claim.unsigned ? result.gas : claim.gas);
    passed.push(claim);
    // A refund that failed on chain before is sent alone: it may have burnt the gas of its whole
    // bundle.
    const shares = simulated && claim.messages === 0 && claim.transfer.refunding === null;
    (shares ? together : alone).push({
      ...claim.call,
      purpose: 'refund',
      gas,
      sendBy: null,
      transfers: [id],
    });
  }

  const nothing = { refunds: [], refusals, gas: [], passed: [], payloads: [] };
  if (passed.length === 0) return nothing;

  const isSafe = accountAt(desk.config, caller).signer.kind === 'safe';
  const unsigned = [...(isSafe ? together : bundled(chain, together)), ...alone];
  const packed = await packRefunds(desk, chain, caller, unsigned);
  if ('value' in packed) {
    const { gas, payload } = packed.value;
    const signatures = passed.reduce((count, { messages }) => count + messages, gas.signatures);
    return { refunds, refusals, gas: [{ ...gas, signatures }], passed, payloads: [payload] };
  }

  for (const { transfer } of refunds) refusals.push({ transfer, reason: packed.error });
  return nothing;
}

/** Packs refunds as transactions that the account can afford, or as a file if it is a Safe. */
export async function packRefunds(
  desk: Desk,
  chain: Snapshot,
  account: Address,
  unsigned: readonly Unsigned[],
): Promise<Parsed<{ gas: GasCost; payload: Payload }>> {
  const { db } = desk.journal;
  const { signer } = accountAt(desk.config, account);
  if (signer.kind === 'safe')
    return refundsForSafe(db, chain, { ...signer, address: account }, unsigned);

  const queue = await readQueue(db, chain, account);
  const gas = await gasCostOf(queue, unsigned);
  const [shortfall] = shortfallOf(gas, gas.balance);
  return shortfall
    ? { error: shortfall.message }
    : { value: { gas, payload: evmPayload(desk, queue, unsigned) } };
}

/**
 * Suggests refunding to another address, if the token blocks the account and the rail allows that.
 */
function wayOut({ transfer: { plan, standing } }: EvmClaim, why: string): string {
  if (!why.includes(TOKEN_BLOCKS) || !railOf(plan).remedies || !isOurs(standing)) return '';
  return ` If it blocks the account, investigate the transfer and choose "${REMEDY_WORDS['refund-to'].label}".`;
}

function simulationCallOf({
  account,
  caller,
  asset,
  amount,
  call,
  gas,
  unsigned,
}: EvmClaim): SimulationCall {
  const watch = [{ holder: account, token: asset.address, expected: amount }];
  return { from: unsigned?.holder ?? caller, storage: [], setup: [], call, gas, watch };
}
