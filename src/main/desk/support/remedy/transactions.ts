import type { Address } from 'viem';
import { must } from '../../../../shared/collections.ts';
import { RefusedError } from '../../../../shared/errors.ts';
import type { Parsed } from '../../../../shared/parsed.ts';
import type { Unsigned } from '../../../chains/evm/outbox/sign.ts';
import type { Snapshot } from '../../../chains/evm/snapshot.ts';
import { accountAt } from '../../../signers/open.ts';
import type { Desk } from '../../model/desk.ts';
import { sign } from '../../sending/sign.ts';
import { packRefunds } from '../refund/simulate.ts';
import type { Proposal } from './proposal.ts';

export type RemedyTransactions = Pick<Proposal, 'signer' | 'gas' | 'terms' | 'sign' | 'isCurrent'>;

/** New transactions of one account. The last is the remedy, and any before it only approve. */
export async function prepareTransactions(
  desk: Desk,
  chain: Snapshot,
  signer: Address,
  unsigned: readonly Unsigned[],
): Promise<RemedyTransactions> {
  const { to, data, purpose } = must(unsigned.at(-1));
  const account = accountAt(desk.config, signer);
  if (account.signer.kind === 'safe' && purpose !== 'refund')
    throw new RefusedError(
      `"${account.name}" is a Safe. Anybody may take this step, so name an account that holds a key.`,
    );

  const { gas, payload } = orRefuse(await packRefunds(desk, chain, signer, unsigned));
  return {
    signer,
    gas,
    terms: [chain.config.id, to, data],
    isCurrent: payload.isCurrent,
    async sign() {
      const events = await sign(desk, [payload], null, () => []);
      const signed = events.filter((event) => event.kind === 'transaction_signed');
      return { events, transaction: must(signed.at(-1)).transaction };
    },
  };
}

export function orRefuse<T>(parsed: Parsed<T>): T {
  if ('error' in parsed) throw new RefusedError(parsed.error);
  return parsed.value;
}
