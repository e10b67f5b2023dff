import { type Group, zip } from '../../../../shared/collections.ts';
import type { Authorization, Outcome, Unknown } from '../../../journal/model/records.ts';
import { behind } from '../../node-errors.ts';
import { checkCanonical, rememberBlocks } from '../canonical.ts';
import { readAll } from '../multicall.ts';
import type { Snapshot } from '../snapshot.ts';
import { findUses, isUsed } from './once.ts';
import { placeOf } from './outcome.ts';

/**
 * The outcome of each of one account's open authorizations. State shows whether one was used, and
 * logs show where.
 */
export async function readAuthorizations(
  chain: Snapshot,
  authorizations: Group<Authorization>,
): Promise<(Outcome | Unknown | null)[]> {
  const [{ account }] = authorizations;
  if (authorizations.some(({ outcome }) => (outcome?.block ?? 0) > chain.head.number))
    throw behind(chain.name);

  const blockAt = rememberBlocks(chain);
  const states = await readAll(
    chain,
    authorizations.map(({ once }) => isUsed(account, once)),
  );
  const placed = zip(authorizations, states).flatMap(([{ outcome }, used]) =>
    used && outcome && outcome.result !== 'lapsed' ? outcome : [],
  );
  const isCanonical = await checkCanonical(chain, account, placed, blockAt);
  const outcomes = new Map<Authorization, Outcome | Unknown | null>();
  const unplaced: Authorization[] = [];

  for (const [authorization, used] of zip(authorizations, states)) {
    const known = authorization.outcome;

    if (!used) outcomes.set(authorization, lapseOf(chain, authorization));
    else if (known && known.result !== 'lapsed' && (await isCanonical(known))) {
      outcomes.set(authorization, { ...known, final: known.block <= chain.final.number });
    } else unplaced.push(authorization);
  }

  const uses = await findUses(chain, account, unplaced);
  for (const authorization of unplaced) {
    const use = uses.get(authorization);

    outcomes.set(
      authorization,
      use
        ? {
            result: use.cancels ? 'cancelled' : 'succeeded',
            hash: use.tx,
            gasCost: 0n,
            ...placeOf(chain, await blockAt(use.block)),
          }
        : { failure: `It has been used on ${chain.name}, but the node does not show where yet.` },
    );
  }
  return authorizations.map((authorization) => outcomes.get(authorization) ?? null);
}

/**
 * For an authorization that is unused at the head. Once a final block is past its expiry, it can
 * never be used.
 */
function lapseOf(
  { head, final }: Snapshot,
  { sendBy, once, outcome }: Authorization,
): Outcome | null {
  if (head.time <= sendBy) return null;

  const { block, blockHash } =
    outcome?.result === 'lapsed' ? outcome : { block: head.number, blockHash: head.hash };
  return {
    result: 'lapsed',
    hash: once.id,
    block,
    blockHash,
    time: sendBy,
    gasCost: 0n,
    final: final.time > sendBy,
  };
}
