import { must, zip } from '../../../../shared/collections.ts';
import { RefusedError, UnavailableError } from '../../../../shared/errors.ts';
import { describeProof } from '../../../../shared/proofs.ts';
import type { ChainViews } from '../../../chains/views.ts';
import { transfersById } from '../../../journal/queries/transfers.ts';
import type { Desk } from '../../model/desk.ts';
import { byRoute, openRail } from '../../model/rail-context.ts';
import { applyProof } from './apply.ts';
import { unconfirmedResends } from './confirm.ts';
import { whyNoProof } from './prove.ts';

/**
 * Throws unless these transfers, which are about to be resent, were not delivered. The journal says
 * so already, but it trusts whichever node was asked.
 */
export async function demandUndelivered(
  desk: Desk,
  views: ChainViews,
  ids: readonly string[],
): Promise<void> {
  const transfers = await transfersById(desk.journal.db, ids);
  for (const { id, standing } of transfers)
    if (standing.dissent) throw new UnavailableError(`${id}: ${standing.dissent.words}`);

  const { provable = [], others = [] } = Object.groupBy(transfers, (each) =>
    whyNoProof(each) ? 'others' : 'provable',
  );

  const [doubt] = await unconfirmedResends(desk, others);
  if (doubt) throw new UnavailableError(doubt.join(': '));

  for (const group of byRoute(provable)) {
    const { rail, context } = await openRail(desk, views, group);
    const proofs = await must(rail.prove)(context, group).catch((error: unknown) => {
      if (!(error instanceof UnavailableError)) throw error;
      throw new UnavailableError(
        `${group[0].id} is not paid again without proof that it was not delivered. ${error.message}`,
      );
    });

    for (const [{ id }, proof] of zip(group, proofs))
      if (proof.verdict === 'delivered') await applyProof(desk, id, proof);

    for (const [{ id, row, plan, standing }, proof] of zip(group, proofs)) {
      const name = row.reference === null ? id : `${id} (${row.reference})`;
      const shown = describeProof(proof, plan.to.chain);

      if (proof.verdict === 'delivered') {
        throw new RefusedError(
          `${name} was delivered, though the desk did not see it, so paying it again would pay twice. ${shown}`,
        );
      }
      // A transfer that failed before funding may be resent before its deadline, with a warning.
      if (proof.verdict === 'open' && standing.undeliverable) {
        throw new UnavailableError(
          `${name} is not yet proven undeliverable. ${shown} Try again later.`,
        );
      }
    }
  }
}
