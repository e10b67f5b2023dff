// What a storage proof shows of an intent. The desk and a reader's `verify` both come through here.
import { type Address, type Hex, keccak256 } from 'viem';
import type { StorageEvidence, Verdict } from '../../../../shared/proofs.ts';
import { decodeHeader } from '../../../chains/evm/proofs/header.ts';
import { type Account, provenAccount, provenSlot } from '../../../chains/evm/proofs/storage.ts';
import { InvalidProof } from '../../../chains/invalid-proof.ts';
import { hasCancel, isSolver } from '../contracts.ts';
import type { Route } from '../terms.ts';
import { claimantSlot } from './portal-build.ts';

/** The Portal's account, once its code is proven. */
export async function provenPortal(
  { header, accountProof, code }: Omit<StorageEvidence, 'kind' | 'storageProof'>,
  portal: Address,
): Promise<Account> {
  const account = await provenAccount(decodeHeader(header).stateRoot, portal, accountProof);
  if (keccak256(code) !== account.codeHash) throw new InvalidProof("the code is not the Portal's");
  return account;
}

export async function isProvenFulfilled(
  portal: Account,
  { code, storageProof }: Pick<StorageEvidence, 'code' | 'storageProof'>,
  intentHash: Hex,
): Promise<boolean> {
  const slot = claimantSlot(code, intentHash);
  if (!slot) throw new InvalidProof("the Portal's code does not show where it records a delivery");

  const claimant = await provenSlot(portal, slot, storageProof);
  // A Portal that cannot cancel lets a solver name any claimant, including `CANCELLED`.
  return hasCancel(code) ? isSolver(claimant) : claimant !== 0n;
}

/** The Portal fulfils up to and including the route's deadline. */
export function verdictAt(time: number, route: Route, fulfilled: boolean): Verdict {
  if (fulfilled) return 'delivered';
  return time > route.deadline ? 'never_delivered' : 'open';
}
