import { base58 } from '@scure/base';
import { unique } from '../../../../shared/collections.ts';
import { FAMILIES } from '../../../../shared/families/registry.ts';
import type { Plan } from '../../../../shared/transfer.ts';
import { associatedAccount, isOnCurve, TOKEN_PROGRAMS } from '../../../chains/solana/programs.ts';

/**
 * A wallet and its associated token account are one payee under two addresses. Returns the
 * recipients of these plans to Solana that are the other address of a blocked one.
 */
export function blockedByAlias(blocked: readonly string[], plans: readonly Plan[]): string[] {
  const onSolana = blocked.filter((each) => 'value' in FAMILIES.solana.parseAddress(each));
  // Deriving is slow, and an associated token account is never on the curve.
  const derived = onSolana.filter((each) => !isOnCurve(base58.decode(each)));

  return unique(plans.map(({ to }) => to.address)).flatMap((address) => {
    const accountsOf = (owner: string): string[] =>
      TOKEN_PROGRAMS.map((program) => associatedAccount(owner, { address, program }));
    const accounts = new Set(onSolana.flatMap(accountsOf));
    const paid = plans.flatMap(({ to, recipient }) => (to.address === address ? recipient : []));

    return unique(paid).filter(
      (recipient) =>
        accounts.has(recipient) ||
        (derived.length > 0 && accountsOf(recipient).some((each) => derived.includes(each))),
    );
  });
}
