import { own, unique, zip } from '../../../shared/collections.ts';
import { UnavailableError } from '../../../shared/errors.ts';
import { quoted } from '../../../shared/parsed.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import { findLogs } from '../../chains/evm/find-logs.ts';
import { readAll, tryReadAll } from '../../chains/evm/multicall.ts';
import { readHoldings } from '../kit/holdings.ts';
import type { RailContext } from '../kit/rail.ts';
import { type Diagnostics, type Examined, MOST_ASKED } from '../kit/search.ts';
import { isMarkedRefunded, PROOF_SENT, proofTypeOf, provenDestination } from './contracts.ts';
import type { EcoOrder } from './intent.ts';
import { requestStatus, serviceOn } from './service.ts';

type Transfer = Examined<EcoOrder>;

/** By what each of Eco's provers answers to `getProofType`. */
const PROVER_KINDS = {
  Hyperlane: 'Hyperlane',
  Meta: 'Metalayer',
  Polymer: 'Polymer',
  'Same chain': 'local',
  LayerZero: 'LayerZero',
  CCIP: 'CCIP',
};

export async function examine(
  context: RailContext,
  transfers: readonly Transfer[],
): Promise<Diagnostics[]> {
  const orders = transfers.map(({ plan }) => plan.order);
  const [vaults, marks, proofs, words] = await Promise.all([
    readVaults(context, transfers),
    readAll(
      context.origin,
      orders.map(({ portal, intentHash }) => isMarkedRefunded(portal, intentHash)),
    ),
    readProofs(context, transfers),
    Promise.all(orders.slice(0, MOST_ASKED).map((order) => askService(context, order))),
  ]);

  return vaults.map((vault, index) => ({
    ...vault,
    markedRefunded: marks[index],
    proof: proofs[index],
    service: words[index],
  }));
}

async function readVaults(
  { origin }: RailContext,
  transfers: readonly Transfer[],
): Promise<Diagnostics[]> {
  const vaults = transfers.map(({ plan }) => ({
    holder: plan.order.vault,
    token: plan.from.address,
  }));

  return zip(vaults, await readHoldings(origin, vaults)).map(
    ([{ holder }, { balance, strays }]) => ({
      escrow: { name: 'vault', address: holder, balance },
      strays,
    }),
  );
}

async function readProofs(
  { origin, destination }: RailContext,
  transfers: readonly Transfer[],
): Promise<Diagnostics['proof'][]> {
  const named = await tryReadAll(
    origin,
    transfers.map(({ plan: { order } }) =>
      provenDestination(order.reward.prover, order.intentHash),
    ),
  );
  const filled = transfers.flatMap(({ plan, standing }) => {
    const block = standing.stages.find(isArrival)?.block;
    return block ? { block, ...plan.order } : [];
  });
  const sent = await findLogs(destination, {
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

  const provers = unique(transfers.map(({ plan }) => plan.order.reward.prover));
  const types = new Map(zip(provers, await tryReadAll(origin, provers.map(proofTypeOf))));

  return zip(transfers, named).map(([{ plan }, chain]) => {
    const { reward, intentHash, destination } = plan.order;
    const type = types.get(reward.prover);
    const sentIn = sent.find(({ topics }) => topics[1] === intentHash)?.tx;
    const known = {
      prover: reward.prover,
      ...(type && { kind: own(PROVER_KINDS, type) ?? quoted(type) }),
      ...(sentIn && { sentIn }),
    };

    if (chain === null) return { ...known, progress: 'unanswerable' };
    if (chain === destination) return { ...known, progress: 'arrived' };

    const progress = sentIn ? 'sent' : 'unsent';
    return { ...known, progress, ...(chain !== 0n && { forChain: Number(chain) }) };
  });
}

/** This is only for diagnosis, so a service that does not answer is ignored. */
async function askService(
  context: RailContext,
  { intentHash }: EcoOrder,
): Promise<Diagnostics['service']> {
  const service = serviceOn(context);
  if (!service) return undefined;

  return requestStatus(service, intentHash).catch((error: unknown) => {
    if (error instanceof UnavailableError) return undefined;
    throw error;
  });
}
