import { isCoin } from '../../../shared/assets.ts';
import { must } from '../../../shared/collections.ts';
import type { ExpiringFamily } from '../../../shared/families/family.ts';
import {
  type ExpiringTransaction,
  latestAttempt,
  type Outcome,
} from '../../journal/model/records.ts';
import type { SnapshotOn } from '../adapter.ts';
import { isTo, type Movement } from './receipts.ts';
import { isUnwanted } from './send.ts';

const OTHERS_PAID =
  'It expired unsent while another wallet or home was paying from this account, and was not signed again';

/**
 * The outcome of a transaction that can never land, or null if it is to be signed again. `before` is
 * the outcome of the one that it waited for, and `others` what the account has paid since without the
 * journal.
 */
export function endingOf(
  chain: SnapshotOn<ExpiringFamily>,
  dead: ExpiringTransaction,
  before: Outcome | null | undefined,
  others: readonly Movement[],
): Outcome | null {
  const { final, head } = chain;
  const { hash } = latestAttempt(dead);
  const ended = {
    hash,
    block: final.number,
    blockHash: hash,
    time: final.time,
    gasCost: 0n,
    final: true,
  };

  if (dead.purpose === 'fund' && others.length > 0) {
    const twin = others.find((other) => paysTheSame(other, dead));
    const doubt = twin
      ? `${twin.id}, which this journal did not sign, made a payment equal to one in it`
      : chain.config.kind === 'tron' &&
        paysCoin(chain, dead) &&
        'the account has since sent transactions that this journal did not sign, and no node lists which of them paid TRX';
    const difference =
      doubt &&
      `Its transaction expired unsent, but ${doubt}. ` +
        'Ask whoever else pays from this account. If it is still owed, pay it under a new reference.';
    const { id } = twin ?? must(others[0]);
    return {
      ...ended,
      result: 'displaced',
      hash: id,
      reason: OTHERS_PAID,
      ...(difference && { difference }),
    };
  }

  if (before?.final && before.result !== 'succeeded') {
    const reason = `The transaction that had to come before it did not succeed. ${before.reason ?? 'That one expired unsent'}`;
    return { ...ended, result: 'lapsed', reason };
  }
  if (!isUnwanted(dead, head.time)) return null;
  return {
    ...ended,
    result: 'lapsed',
    ...(dead.cancelWanted && { reason: 'It was cancelled, and has expired unsent' }),
  };
}

export function paysCoin(
  { config }: SnapshotOn<ExpiringFamily>,
  { payments }: ExpiringTransaction,
): boolean {
  return payments.some(({ token }) => isCoin({ family: config.kind, address: token }));
}

function paysTheSame({ moves }: Movement, { payments }: ExpiringTransaction): boolean {
  return payments.some(({ token, to, amount }) =>
    moves.some((move) => move.token === token && move.amount === amount && isTo(move, to)),
  );
}
