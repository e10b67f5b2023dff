import { type Hex, isHash } from 'viem';
import type { Answer } from '../loopback.ts';
import { problem, success } from './answers.ts';
import { type BookEntry, type Page, readBooks } from './book.ts';
import type { Intent } from './intent.ts';
import type { Evidence } from './ledger.ts';

type OperationState = {
  status: 'pending' | 'filled' | 'settled' | 'expired' | 'refundable' | 'refunded';
  updatedAt: number;
};

export async function answerStatus(books: BookEntry[], query: URLSearchParams): Promise<Answer> {
  const hash = query.get('intentHash')?.toLowerCase() ?? '';
  if (!isHash(hash)) return problem(400, 'invalid_request', `"${hash}" is not an intent hash.`);

  const pages = await readBooks(books);
  const results = [...pages.values()].flatMap((source) => {
    const intent = source.ledger.published.get(hash);
    if (!intent) return [];

    const destination = pages.get(Number(intent.destination));
    const fill = destination?.ledger.fulfilled.get(hash);
    const paid = destination?.book.decodeRoute(intent.route)?.tokens[0];
    const destinationTx = fill && {
      chainId: Number(intent.destination),
      txHash: fill.tx,
      ...(paid && { ...paid, token: destination.book.showAddress(paid.token) }),
    };

    const operationState = operationStateOf(hash, intent, source, destination);
    return [{ id: hash, type: 'intent', ...operationState, intentHashes: [hash], destinationTx }];
  });

  return success({ results, nextCursor: null });
}

function operationStateOf(
  hash: Hex,
  intent: Intent & Evidence,
  source: Page,
  destination: Page | undefined,
): OperationState {
  // Anyone can "refund" a vault that the solver has emptied, so a withdrawal outranks a refund.
  const withdrawal = source.ledger.withdrawn.get(hash);
  if (withdrawal) return { status: 'settled', updatedAt: withdrawal.at };

  const fill = destination?.ledger.fulfilled.get(hash);
  if (fill) return { status: 'filled', updatedAt: fill.at };

  const refund = source.ledger.refunded.get(hash);
  if (refund) return { status: 'refunded', updatedAt: refund.at };

  const refundableAt = Number(intent.reward.deadline);
  if (source.time >= refundableAt) return { status: 'refundable', updatedAt: refundableAt };

  const route = (destination ?? source).book.decodeRoute(intent.route);
  const expiresAt = Number(route?.deadline ?? refundableAt);
  if ((destination ?? source).time > expiresAt) return { status: 'expired', updatedAt: expiresAt };

  return { status: 'pending', updatedAt: intent.at };
}
