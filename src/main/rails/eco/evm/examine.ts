import type { Hex } from 'viem';
import { unique, zip } from '../../../../shared/collections.ts';
import { findLogs } from '../../../chains/evm/find-logs.ts';
import { readAll, tryReadAll } from '../../../chains/evm/multicall.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { readHoldings } from '../../kit/holdings.ts';
import { isMarkedRefunded, PROOF_SENT, proofTypeOf, provenDestination } from '../contracts.ts';
import type { ExaminedVault, Filled, Leaving } from '../end.ts';

export async function examineVaults(
  chain: Snapshot,
  transfers: readonly Leaving<'evm'>[],
): Promise<ExaminedVault[]> {
  const orders = transfers.map(({ plan }) => plan.order);
  const provers = unique(orders.map(({ reward }) => reward.prover));

  const [holdings, marks, proofs, types] = await Promise.all([
    readHoldings(
      chain,
      transfers.map(({ plan }) => ({ holder: plan.order.vault, token: plan.from.address })),
    ),
    readAll(
      chain,
      orders.map(({ portal, intentHash }) => isMarkedRefunded(portal, intentHash)),
    ),
    tryReadAll(
      chain,
      orders.map(({ reward, intentHash }) => provenDestination(reward.prover, intentHash)),
    ),
    tryReadAll(chain, provers.map(proofTypeOf)),
  ]);

  return zip(zip(orders, holdings), zip(marks, proofs)).map(
    ([[{ reward }, held], [markedRefunded, provenOn]]) => ({
      ...held,
      markedRefunded,
      provenOn,
      proofType: types[provers.indexOf(reward.prover)],
    }),
  );
}

export async function proofsSent(
  chain: Snapshot,
  filled: readonly Filled<'evm'>[],
): Promise<{ intentHash: Hex | undefined; tx: string }[]> {
  const sent = await findLogs(chain, {
    addresses: filled.map(({ route }) => route.portal),
    events: [PROOF_SENT],
    topic: { position: 1, values: filled.map(({ intentHash }) => intentHash) },
    expected: filled.map(({ intentHash, block }) => ({
      key: intentHash,
      after: block - 1,
      seenIn: [block],
    })),
    keyOf: ({ topics }) => topics[1],
  });
  return sent.map(({ topics, tx }) => ({ intentHash: topics[1], tx }));
}
