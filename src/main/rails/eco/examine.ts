import { own, zip } from '../../../shared/collections.ts';
import { quoted } from '../../../shared/parsed.ts';
import { isArrival } from '../../../shared/transfer-state.ts';
import type { RailContext } from '../kit/rail.ts';
import { askServiceStatuses, type Diagnostics, type Examined } from '../kit/search.ts';
import type { ExaminedVault } from './end.ts';
import { endsOf } from './ends.ts';
import { requestStatus, serviceOn } from './service.ts';
import type { EcoFamily, EcoOrder } from './terms.ts';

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
  context: RailContext<EcoFamily, EcoFamily>,
  transfers: readonly Examined<EcoOrder<EcoFamily>, EcoFamily, EcoFamily>[],
): Promise<Diagnostics[]> {
  const [from, to] = await endsOf(context);
  const service = serviceOn(context);
  const orders = transfers.map(({ plan }) => plan.order);
  const filled = transfers.flatMap(({ plan, standing }) => {
    const block = standing.stages.find(isArrival)?.block;
    return block ? { block, ...plan.order } : [];
  });

  const [vaults, sent, words] = await Promise.all([
    from.examineVaults(context.origin, transfers),
    to.proofsSent(context.destination, filled),
    service ? askServiceStatuses(orders, (each) => requestStatus(service, each.intentHash)) : [],
  ]);

  return zip(orders, vaults).map(([order, vault], index) => ({
    escrow: { name: 'vault', address: order.vault, balance: vault.balance },
    strays: vault.strays,
    markedRefunded: vault.markedRefunded,
    proof: proofOf(
      order,
      vault,
      sent.find(({ intentHash }) => intentHash === order.intentHash)?.tx,
    ),
    service: words[index],
  }));
}

function proofOf(
  { reward, destination }: EcoOrder<EcoFamily>,
  { provenOn, proofType }: ExaminedVault,
  sentIn: string | undefined,
): Diagnostics['proof'] {
  const known = {
    prover: reward.prover,
    ...(proofType && { kind: own(PROVER_KINDS, proofType) ?? quoted(proofType) }),
    ...(sentIn && { sentIn }),
  };

  if (provenOn === null) return { ...known, progress: 'unanswerable' };
  if (provenOn === destination) return { ...known, progress: 'arrived' };

  const progress = sentIn ? 'sent' : 'unsent';
  return { ...known, progress, ...(provenOn !== 0n && { forChain: Number(provenOn) }) };
}
