// A payee who can say how much a small random payment was has the address that it went to.
import { createHash, randomInt } from 'node:crypto';
import { formatMoney, parseAmount } from '../../../shared/amount.ts';
import { RefusedError } from '../../../shared/errors.ts';
import { orRefuse, quoted } from '../../../shared/parsed.ts';
import { acceptsOn } from '../../../shared/payee.ts';
import type { Row } from '../../../shared/transfer.ts';
import type { PlanResult } from '../../../shared/views.ts';
import type { Transfer } from '../../journal/model/records.ts';
import type { Db } from '../../journal/model/tables.ts';
import { liveTransfers } from '../../journal/queries/transfers.ts';
import type { Desk } from '../model/desk.ts';
import { untilWritten } from '../model/optimistic-lock.ts';
import { type Chosen, requireAddress, withChecks } from '../payees/checks.ts';
import { actOf, changeOf } from '../payees/save.ts';
import { viewPlan } from '../views/views.ts';
import { storeOneRow } from './plan/one-row.ts';
import { assetOf } from './plan/route.ts';

/** An address has one test for as long as it is unchanged, which the reference's unique index keeps so. */
function referenceOf({ payee, key }: Chosen): string {
  return `TEST-${createHash('sha256').update(`${payee} ${key}`).digest('hex').slice(0, 12)}`;
}

export async function testOf(db: Db, chosen: Chosen): Promise<Transfer | undefined> {
  return (await liveTransfers(db, 'reference', [referenceOf(chosen)]))[0];
}

/** Makes an ordinary draft of 0.10 to 0.99, or gives the one that the address has. */
export function planTest(
  desk: Desk,
  chosen: Chosen,
  { chain, token, ...options }: { chain: string; token: string; account?: string; from?: string },
): Promise<PlanResult> {
  const { db } = desk.journal;

  return untilWritten(async () => {
    const { payee, entry } = await requireAddress(db, chosen);
    const earlier = await testOf(db, chosen);
    if (earlier) return viewPlan(db, earlier.batch);

    const asset = assetOf(desk.config, chain, token);
    if (!asset || (asset.kind && asset.kind !== 'euro'))
      throw new RefusedError(`${quoted(token)} is not a stablecoin on ${quoted(chain)}.`);
    if (!acceptsOn(entry, chain, asset.family))
      throw new RefusedError(`That address of ${quoted(payee.name)} is not for ${chain}.`);

    const { decimals } = asset;
    const row: Row = {
      line: 1,
      recipient: entry.address,
      name: payee.name,
      payee: payee.id,
      verifies: true,
      amount: orRefuse(parseAmount(`0.${randomInt(10, 100)}`, decimals)),
      ...{ token, decimals, chain, reference: referenceOf(chosen), memo: null },
      ...{ fromChain: null, fromToken: null, rail: null },
      ...(entry.comment !== null && { riders: { comment: entry.comment } }),
    };

    const batch = await storeOneRow(desk, {
      batch: { name: `Test payment to ${payee.name}`, source: 'composed', file: null },
      options,
      row,
      holds: async (inside) => (await testOf(inside, chosen)) === undefined,
    });
    return typeof batch === 'string' ? viewPlan(db, batch) : batch;
  });
}

/** `reported` is the amount that the payee says arrived. */
export function verifyAddress(desk: Desk, chosen: Chosen, reported: string): Promise<void> {
  return desk.journal.transact(async ({ db, record }) => {
    const { payee, entry } = await requireAddress(db, chosen);
    const test = await testOf(db, chosen);
    // A file can give a row any reference.
    if (test?.standing.status !== 'delivered' || !test.row.verifies)
      throw new RefusedError('No test payment to this address has been delivered.');

    const amount = orRefuse(parseAmount(reported, test.row.decimals));
    if (amount !== test.row.amount) {
      const said = formatMoney({ ...test.row, amount });
      throw new RefusedError(
        `The test was not ${said}. If ${quoted(payee.name)} cannot see it, the address may not be theirs.`,
      );
    }

    const verified = { ...actOf(desk), transfer: test.id };
    await record([changeOf('verified an address', payee, withChecks(payee, entry, { verified }))]);
  });
}
