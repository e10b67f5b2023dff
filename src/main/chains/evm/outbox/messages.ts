import { type Address, hashTypedData } from 'viem';
import { batchProblem, type Problem } from '../../../../shared/problem.ts';
import type { Once, SignedAuthorization } from '../../../journal/model/records.ts';
import { authorizationsOf, nextAuthorizationNonce } from '../../../journal/queries/transactions.ts';
import { openSigner } from '../../../signers/open.ts';
import type { OutboxContext, Payload } from '../../outbox.ts';
import type { AuthorizationRequest } from '../call.ts';
import { readAll } from '../multicall.ts';
import type { Snapshot } from '../snapshot.ts';
import { isUsed } from './once.ts';

/** A signed authorization is a payment. Like a transaction, it is journalled before it is sent. */
export async function messagePayload(
  context: OutboxContext,
  { chain, account }: { chain: Snapshot; account: Address },
  authorisations: readonly AuthorizationRequest[],
): Promise<Payload> {
  const sender = { account, chainId: chain.config.id };
  const first = await nextAuthorizationNonce(context.journal.db, sender);

  return {
    async sign(labels) {
      const signer = await openSigner(context, account);
      const all: { signed: SignedAuthorization; transfers: string[] }[] = [];

      for (const { typedData, once, sendBy, ...taking } of authorisations) {
        const nonce = first - all.length;
        const signature = await signer.signTypedData(typedData);

        const signed: SignedAuthorization = {
          ...sender,
          ...labels,
          id: `${sender.chainId}:${account}:${nonce}`,
          chain: chain.name,
          nonce,
          purpose: 'fund',
          sendBy,
          since: chain.final.number,
          once,
          content: { kind: 'message', signature, ...taking },
          attempts: [{ hash: hashTypedData(typedData), cancels: false, acceptedAt: null }],
        };
        all.push({ signed, transfers: [taking.transfer] });
      }
      return all;
    },
    isCurrent: async (db) => (await nextAuthorizationNonce(db, sender)) === first,
  };
}

/**
 * A service chooses Permit2's nonce. If two messages share one, only the first can be used, but the
 * chain then shows both as used, so the second could never be seen to lapse.
 */
export async function findReused(
  { journal }: OutboxContext,
  { chain, account }: { chain: Snapshot; account: Address },
  authorisations: readonly AuthorizationRequest[],
): Promise<Problem[]> {
  if (authorisations.length === 0) return [];

  const keyOf = ({ once }: { once: Once }): string => `${once.contract} ${BigInt(once.id)}`;
  const signed = await authorizationsOf(journal.db, { account, chainId: chain.config.id });
  const known = new Set(signed.map(keyOf));
  const fresh = new Set(authorisations.map(keyOf).filter((key) => !known.has(key)));
  const used = await readAll(
    chain,
    authorisations.map(({ once }) => isUsed(account, once)),
  );
  if (fresh.size === authorisations.length && !used.includes(true)) return [];

  const message = `A quote asks for a signature under a nonce that ${account} has used before on ${chain.name}. Plan it again.`;
  return [batchProblem('would_revert', message)];
}

/** Signs one after the other, since a device takes one request at a time. */
export function bothOf(first: Payload, second: Payload): Payload {
  return {
    sign: async (labels) => [...(await first.sign(labels)), ...(await second.sign(labels))],
    isCurrent: async (db) => (await first.isCurrent(db)) && second.isCurrent(db),
  };
}
